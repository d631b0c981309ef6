import type { Command } from '../command.js';
import { describeResults } from '../describe.js';
import { COMBINE_FLAG, HISTOGRAM_OUTPUT_FLAG, VARIATION_FLAGS } from '../flags.js';

const { scales, pdf, 'source-pdf': source } = VARIATION_FLAGS;

export const fold: Command = {
  usage: 'fold <grids..>',
  summary: 'Fold interpolation grids with any PDF and scale factors',
  flags: { scales, pdf, 'source-pdf': source, ...COMBINE_FLAG, ...HISTOGRAM_OUTPUT_FLAG },
  examples: ['fold z-grid.arrow --scales 7 --pdf NNPDF40_nlo_as_01180:all -o z.html'],
  async execute(flags, terminal) {
    const library = await import('../../analysis/grids/fold.js');
    const output = flags.all('output').filter((path) => path !== 'none');
    const results = await library.fold(flags.all('grids'), {
      ...flags.variations(),
      ...flags.job(terminal),
      combine: flags.combine(),
      output,
    });
    terminal.result(results, () => describeResults(results, output));
  },
};
