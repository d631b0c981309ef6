import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, node, peakMegabytes, printTable, python, SCRATCH } from './measure.mjs';
import { evolveMembers } from './member-set.mjs';

const [MEMBERS, ROUNDS, PEER_ENTRIES] = [100, 3, 20_000];
const HIST = 'pt(j1):20:25:425';
const ANALYSIS = new URL('../dist/analysis/index.js', import.meta.url).href;

await evolveMembers(SCRATCH, 'replicas', MEMBERS);

/** Seconds for the whole call, and from the first batch that is done to the last, with the share of the work between those. */
function timed(call, file, options) {
  const script = `import * as partonic from '${ANALYSIS}';
const marks = [];
const observer = { progress: ({ fraction }) => marks.push([performance.now() / 1000, fraction]) };
const start = performance.now();
await partonic.${call}(['${file}'], { ...${JSON.stringify(options)}, workers: 1, force: true, observer });
const [first = [0, 0], last = [0, 1]] = [marks[0], marks.at(-1)];
console.log(JSON.stringify({ whole: (performance.now() - start) / 1000, pass: (last[0] - first[0]) / (last[1] - first[1]) }));`;
  const rounds = Array.from({ length: ROUNDS }, () =>
    JSON.parse(node(['--input-type=module', '-e', script], { oneCore: true }).stdout),
  );
  return rounds.sort((a, b) => a.whole - b.whole)[0];
}

/** Seconds for an entry, one weight at a time, with neither reading nor jets. */
const peer = (file) =>
  python(`import json, math, time, pyarrow as pa
from neopdf.pdf import PDF
members = PDF.mkPDFs('replicas')
source = pa.ipc.open_file('${file}')
rows = pa.Table.from_batches([source.get_batch(k) for k in range(5)]).select(['mur', 'muf', 'terms']).to_pylist()[:${PEER_ENTRIES}]
factors = [(0.5, 0.5), (0.5, 1), (1, 0.5), (1, 2), (2, 1), (2, 2)]
variations = [(members[0], r * r, f * f, 2 * math.log(r), 2 * math.log(f)) for r, f in factors] + [(own, 1, 1, 0, 0) for own in members]
sums = [0] * len(variations)
start = time.perf_counter()
for row in rows:
    mur2, muf2 = row['mur'] ** 2, row['muf'] ** 2
    terms = [(t['id1'], t['id2'], t['x1'], t['x2'], t['n'], t['c0'], t['cR'], t['cF']) for t in row['terms']]
    for k, (pdf, r, f, l, m) in enumerate(variations):
        alphas = pdf.alphasQ2(r * mur2)
        for id1, id2, x1, x2, n, c0, cR, cF in terms:
            sums[k] += alphas ** n * (c0 + cR * l + cF * m) * pdf.xfxQ2(id1, x1, f * muf2) * pdf.xfxQ2(id2, x2, f * muf2) / (x1 * x2)
print(json.dumps([(time.perf_counter() - start) / len(rows), sum(source.get_batch(k).num_rows for k in range(source.num_record_batches))]))`);

const generate = (card, events, file) =>
  node([MAIN, 'run', card, '-n', events, '--set', 'PDF.set=replicas', '-o', file, '--force']);
const VARIED = { scales: 7, pdf: ['replicas:all'] };
const [direct, grids] = [[], []];
for (const [card, events] of [
  ['w-jets', '3e6'],
  ['w-jet-nlo', '1.2e6'],
]) {
  generate(card, events, 'events.arrow');
  const [theirs, entries] = peer('events.arrow');
  const { whole, pass } = timed('analyze', 'events.arrow', { ...VARIED, hist: [HIST] });
  direct.push([
    card,
    entries,
    (1e6 * pass) / entries,
    whole - pass,
    1e6 * theirs,
    (theirs * entries) / pass,
    (theirs * entries) / whole,
  ]);
  const filled = timed('analyze', 'events.arrow', { hist: [HIST], grid: 'grid.arrow' });
  const [few, more] = [1, 41].map(
    (count) =>
      timed('fold', 'grid.arrow', { scales: Array.from({ length: count }, (_, k) => `1:${1 + k / 50}`).join() }).whole,
  );
  grids.push([
    card,
    (1e6 * filled.pass) / entries,
    filled.whole - filled.pass,
    statSync(join(SCRATCH, 'grid.arrow')).size / 1e6,
    (1000 * (more - few)) / 40,
  ]);
}
console.log(`7 scales and ${MEMBERS} members into 20 bins of the jet's pT, on one core, with reading and jets; best of ${ROUNDS}. An entry is a row.
The peer is NeoPDF, called from Python for one weight at a time, with neither reading, jets nor set-up.\n`);
printTable(['events', 'entries', 'an entry [µs]', 'set-up [s]', 'peer [µs]', 'ratio', 'ratio with our set-up'], direct);
console.log('\nThe same through a grid.\n');
printTable(['events', 'filling an entry [µs]', 'start and writing [s]', 'grid [MB]', 'one fold [ms]'], grids);

const commands = [
  ['--scales', '7', '--pdf', 'replicas:all'],
  ['--grid', 'grid.arrow', '--force'],
];
const [small, large] = ['1e6', '1e7'].map((events) => {
  generate('w-jets', events, 'events.arrow');
  return commands.map((words) => peakMegabytes(['analyze', 'events.arrow', '--hist', HIST, ...words]));
});
for (const name of ['events.arrow', 'replicas']) rmSync(join(SCRATCH, name), { recursive: true });
console.log('\nPeak resident memory with two workers.\n');
printTable(
  ['analysis', '1e6 entries [MB]', '1e7 entries [MB]', 'ratio'],
  ['direct', 'grid'].map((name, k) => [name, small[k], large[k], large[k] / small[k]]),
);
