import type { Command } from '../command.js';
import { stem } from '../flags.js';

export const plot: Command = {
  usage: 'plot <files..>',
  summary: 'Draw stored histograms and tables',
  flags: {
    output: { help: "An .html, .svg or .png file (repeatable; default: the first file's name with .html)", alias: 'o' },
    data: { help: 'A measurement to overlay: YODA, or rows of "low high value error" (repeatable)' },
  },
  examples: ['plot z.json -o z.png', 'plot first.yoda second.yoda --data measured.csv -o compared.html'],
  async execute(flags, terminal) {
    const library = await import('../../analysis/plot.js');
    const [files, named] = [flags.all('files'), flags.all('output')];
    const outputs = named.length > 0 ? named : [`${stem(files[0])}.html`];
    const { warnings } = await library.plot(files, {
      ...flags.job(terminal),
      output: outputs,
      data: flags.all('data'),
    });
    terminal.result({ outputs, warnings }, () => outputs.map((path) => `wrote ${path}`));
  },
};
