import type { Command } from '../command.js';
import { describeTable } from '../describe.js';

export const pdf: Command = {
  usage: 'pdf <set>',
  summary: 'Print x f and alpha_s of a built-in or LHAPDF set',
  flags: { x: { help: 'Momentum fractions, separated by commas' }, q: { help: 'Scales in GeV, separated by commas' } },
  examples: ['pdf mstw2008-nlo --x 0.001,0.1 --q 10,100', 'pdf sets/CT18NLO.tar.gz:3 --x 0.01 --q 91.1876 --json'],
  async execute(flags, terminal) {
    const [{ loadPdf }, { particleName }] = await Promise.all([
      import('../../generator/pdf/sets.js'),
      import('../../generator/model/particles.js'),
    ]);
    const [fractions, scales] = [flags.numbers('x'), flags.numbers('q')];
    const set = await loadPdf(flags.required('set'));
    const points = scales.flatMap((q) =>
      fractions.map((x) => ({ q, x, values: set.flavours.map((flavour) => set.xf(flavour, x, q)) })),
    );
    const rows = points.flatMap(({ q, x, values }) => set.flavours.map((flavour, k) => [q, x, flavour, values[k]]));
    const alphas = { columns: ['q', 'value'], rows: scales.map((q) => [q, set.alphaS(q)]) };
    const warnings = set.warnings();
    for (const warning of warnings) terminal.warn(warning);
    terminal.result(
      {
        set: set.set,
        member: set.member,
        tables: { pdf: { columns: ['q', 'x', 'flavour', 'value'], rows }, alphas },
        warnings,
      },
      () => [
        `# x f of ${set.set}, member ${set.member}`,
        ...describeTable(
          {
            columns: ['q', 'x', ...set.flavours.map(particleName)],
            rows: points.map(({ q, x, values }) => [q, x, ...values]),
          },
          6,
        ),
        '',
        ...describeTable({ ...alphas, columns: ['q', 'alpha_s'] }),
      ],
    );
  },
};
