import type { Command } from '../command.js';
import { describeResults } from '../describe.js';
import { ANALYSIS_FLAGS, COMBINE_FLAG } from '../flags.js';

export const analyze: Command = {
  usage: 'analyze <files..>',
  summary: 'Fill histograms from stored events, with their bands',
  flags: {
    ...ANALYSIS_FLAGS,
    ...COMBINE_FLAG,
    output: { help: 'A .yoda, .yoda2, .json, .csv, .html, .svg or .png file (repeatable)', alias: 'o' },
  },
  examples: [
    "analyze z-varied.arrow --hist 'pt(l1):50:0:100' -o z.html",
    "analyze w.arrow --scales 7 --cut 'pt(j1) > 50' --hist 'dr(j1,l1):30:0:6' -o w.yoda",
  ],
  async execute(flags, terminal) {
    const library = await import('../../analysis/stored-events.js');
    const output = flags.all('output').filter((path) => path !== 'none');
    const results = await library.analyze(flags.all('files'), {
      ...flags.analysis(),
      ...flags.job(terminal),
      combine: flags.combine(),
      output,
    });
    terminal.result(results, () => describeResults(results, output));
  },
};
