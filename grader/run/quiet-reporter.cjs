// The grader words the results itself, so Jest is to print nothing.
module.exports = class QuietReporter {};
