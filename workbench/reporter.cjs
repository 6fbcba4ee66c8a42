// Ends `npm test` with what to do next.
module.exports = class NextStepReporter {
  onRunComplete(_contexts, { numFailedTests, numPassedTests, numRuntimeErrorTestSuites }) {
    if (numFailedTests + numRuntimeErrorTestSuites > 0) {
      console.error(
        '\nFix the first failure first. `npm run watch` shows one at a time, and\n`npm run hint` helps with it.',
      );
    } else if (numPassedTests > 0) {
      console.error(
        '\nThese public checks pass. Hidden checks remain: they hold your code to the same\nrules on other machines, at the edges and in long random runs.',
      );
    }
  }
};
