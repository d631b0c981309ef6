import { expect, test } from 'vitest';
import { statistically } from '../../dist/analysis/validation/check.js';
import { partonic, partonicJson, scratch } from '../support/harness.js';

test('validate runs checks by subject and by name', () => {
  const { checks } = partonicJson(scratch(), ['validate', 'amplitudes', 'les-houches']);
  expect(checks).toMatchObject([
    { subject: 'evolution', name: 'les-houches', passed: true },
    { subject: 'amplitudes', passed: true },
  ]);
  expect(partonic(scratch(), ['validate', 'brnaching'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Did you mean "branching"/),
  });
});

test('a check fails for a rate that is 2% off, for errors too large to tell, and with nothing to compare', () => {
  const verdict = (...comparisons) => statistically(comparisons, 0.004).passed;
  expect(verdict({ found: 1.003, expected: 1, error: 0.003 })).toBe(true);
  expect([
    verdict({ found: 1.02, expected: 1, error: 0.003 }),
    verdict({ found: 1, expected: 1, error: 0.1 }),
    verdict(),
  ]).toEqual([false, false, false]);
});
