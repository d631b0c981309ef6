import { node, printTable, python } from './measure.mjs';

const ROUNDS = 3;
const COMMON = [
  'Print:quiet = on',

  'PartonLevel:MPI = off',
  'HadronLevel:all = off',
  'WeakSingleBoson:ffbar2gmZ = on',
  '23:onMode = off',
];
/** Work that Pythia does by default, and we do not. */
const LEAN = [
  'Check:event = off',
  ...['Time', 'Space'].flatMap((kind) => ['Q', 'L'].map((by) => `${kind}Shower:QEDshowerBy${by} = off`)),
];
const PEAK = ['23:onIfAny = 11', 'PhaseSpace:mHatMin = 66', 'PhaseSpace:mHatMax = 116'];
/** Pythia's cut-off is set so that its events hold as many particles as ours. */
const CASES = [
  ['Z, 13 TeV', 'drell-yan-showered', [], 200_000, ['Beams:eCM = 13000', ...PEAK, 'TimeShower:pTmin = 0.68']],
  [
    'Z, 1.96 TeV',
    'drell-yan-showered',
    ['BEAMS.particles=p p~', 'BEAMS.energies=980 980'],
    200_000,
    ['Beams:eCM = 1960', 'Beams:idB = -2212', ...PEAK, 'TimeShower:pTmin = 0.68'],
  ],
  [
    'e+e-, 91.2 GeV',
    'ee-shower',
    ['SHOWER.vary_mur='],
    1_000_000,
    [
      'Beams:idA = 11',
      'Beams:idB = -11',
      'Beams:eCM = 91.2',
      'PDF:lepton = off',
      '23:onIfAny = 1 2 3 4 5',
      'TimeShower:pTmin = 1.07',
    ],
  ],
];

/** Each side prints its events a second after a warm-up, and its final particles an event. */
function pythia(settings, events) {
  const script = `import time, pythia8mc
p = pythia8mc.Pythia('', False)
for setting in ${JSON.stringify([...COMMON, ...settings])}: p.readString(setting)
p.init()
size = sum(p.next() and p.event.nFinal() for _ in range(2000)) / 2000
start = time.perf_counter()
for _ in range(${events}): p.next()
print([${events} / (time.perf_counter() - start), size])`;
  return python(script);
}

function ours(card, set, events) {
  const script = `import { runAndAnalyze } from '${new URL('../dist/analysis/index.js', import.meta.url).href}';
const go = (events, more) => runAndAnalyze('${card}', { events, set: ${JSON.stringify(set)}, workers: 1, ...more });
const [{ firstMoments }] = (await go(5000, { hist: ['nfinal:1:0:1000'], normalise: true })).histograms;
const start = performance.now();
await go(${events});
console.log(JSON.stringify([${1000 * events} / (performance.now() - start), firstMoments[1]]));`;
  return JSON.parse(node(['--input-type=module', '-e', script], { oneCore: true }).stdout);
}

const rows = CASES.map(([label, card, set, events, settings]) => {
  const lean = [...settings, ...LEAN];
  const rounds = Array.from({ length: ROUNDS }, () => [
    ours(card, set, events),
    pythia(settings, events / 10),
    pythia(lean, events / 10),
  ]);
  const [own, plain, bare] = [0, 1, 2].map((side) => Math.max(...rounds.map((round) => round[side][0])));
  return [
    label,
    `${rounds[0][0][1].toFixed(1)}, ${rounds[0][2][1].toFixed(1)}`,
    own,
    plain,
    own / plain,
    bare,
    own / bare,
  ];
});
console.log(
  "Unweighted events on one core, with no file; best of three. Our time includes the run's set-up, and Pythia's does not.\n",
);
printTable(['events', 'particles: ours, lean Pythia', 'partonic', 'Pythia', 'ratio', 'lean Pythia', 'ratio'], rows);
