import { located } from '../../core/errors.js';
import { choice } from '../../generator/card/values.js';
import type { Command } from '../command.js';
import { stem } from '../flags.js';

export const plot: Command = {
  usage: 'plot <files..>',
  summary: 'Draw stored histograms and tables',
  flags: {
    output: { help: "An .html, .svg or .png file (repeatable; default: the first file's name with .html)", alias: 'o' },
    data: { help: 'A measurement to overlay: YODA, or rows of "low high value error" (repeatable)' },
    only: { help: 'Draw only the histogram or table of this name (repeatable)' },
    label: { help: "A file's name in the legend (one for each file)" },
    title: { help: 'Above every figure; it may be empty' },
    'x-label': { help: 'Of every figure' },
    'y-label': { help: 'Of every figure' },
    'x-scale': { help: 'log or linear (default: told from the bins)' },
    'y-scale': { help: 'log or linear (default: told from the values)' },
  },
  examples: ['plot z.json -o z.png', 'plot first.yoda second.yoda --data measured.csv -o compared.html'],
  async execute(flags, terminal) {
    const library = await import('../../analysis/plot.js');
    const [files, named] = [flags.all('files'), flags.all('output')];
    const outputs = named.length > 0 ? named : [`${stem(files[0])}.html`];
    const isLog = (name: string): boolean | undefined => {
      const text = flags.text(name);
      return text === undefined
        ? undefined
        : located(`--${name}`, () => choice(['log', 'linear']).parse([text], '')) === 'log';
    };
    const { warnings, chiSquares } = await library.plot(files, {
      ...flags.job(terminal),
      output: outputs,
      data: flags.all('data'),
      only: flags.all('only'),
      labels: flags.all('label'),
      title: flags.text('title'),
      xLabel: flags.text('x-label'),
      yLabel: flags.text('y-label'),
      isLogX: isLog('x-scale'),
      isLogY: isLog('y-scale'),
    });
    terminal.result({ outputs, warnings, chiSquares }, () => [
      ...chiSquares.map(
        ({ histogram, source, data, value, points }) =>
          `${histogram}: chi2 = ${value.toPrecision(4)} for ${points} points, ${source} against ${data}`,
      ),
      ...outputs.map((path) => `wrote ${path}`),
    ]);
  },
};
