// The one file that the grader gives Jest. Each test file costs a new environment, so it loads all the suites.
/* global __kmemlabSuites, describe, jest */
for (const suite of __kmemlabSuites) describe(suite, () => void jest.requireActual(suite));
