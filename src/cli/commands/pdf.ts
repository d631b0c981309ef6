import type { Command } from '../command.js';
import { describeTable } from '../describe.js';
import type { Flags } from '../flags.js';
import type { Terminal } from '../terminal.js';

async function printTmd(flags: Flags, terminal: Terminal): Promise<void> {
  const { loadTmd } = await import('../../generator/tmd/tmd.js');
  const [fractions, scales, momenta] = [flags.numbers('x'), flags.numbers('q'), flags.numbers('kt')];
  const tmd = await loadTmd(flags.required('set'));
  const rows = scales.flatMap((q) =>
    fractions.flatMap((x) => momenta.flatMap((kt) => tmd.flavours.map((id) => [q, x, kt, id, tmd.xA(id, x, kt, q)]))),
  );
  const table = { columns: ['q', 'x', 'kt', 'flavour', 'value'], rows };
  terminal.result({ set: tmd.set, member: tmd.member, tables: { tmd: table }, warnings: [] }, () => [
    `# x A of ${tmd.set} in 1/GeV^2`,
    ...describeTable(table),
  ]);
}

export const pdf: Command = {
  usage: 'pdf <set>',
  summary: 'Print x f and alpha_s of a built-in or LHAPDF set, or x A of a TMDlib set',
  flags: {
    x: { help: 'Momentum fractions, separated by commas' },
    q: { help: 'Scales in GeV, separated by commas' },
    kt: { help: 'Transverse momenta in GeV, for a TMDlib set' },
  },
  examples: ['pdf mstw2008-nlo --x 0.001,0.1 --q 10,100', 'pdf sets/CT18NLO.tar.gz:3 --x 0.01 --q 91.1876 --json'],
  async execute(flags, terminal) {
    if (flags.text('kt') !== undefined) return printTmd(flags, terminal);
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
