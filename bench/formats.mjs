// Needs PARTONIC_PYTHON, a Python with test/interop/requirements.txt.
import { execFileSync } from 'node:child_process';
import { MAIN, node, printTable, SCRATCH } from './measure.mjs';

const ROUNDS = 3;
const PIN = process.platform === 'linux' ? ['taskset', '-c', '0'] : [];
const url = (path) => new URL(`../dist/${path}`, import.meta.url).href;

/** Each side prints the seconds of its work alone, after its imports. */
function python(setUp, work) {
  const script = `import time, pylhe, pyhepmc\n${setUp}\nstart = time.perf_counter()\n${work}\nprint(time.perf_counter() - start)`;
  const [command, ...words] = [...PIN, process.env.PARTONIC_PYTHON ?? 'python3', '-c', script];
  return () => Number(execFileSync(command, words, { cwd: SCRATCH, encoding: 'utf8' }).trim().split('\n').at(-1));
}

function ours(work) {
  const script = `import { readEvents } from '${url('formats/index.js')}'; import { convert } from '${url('analysis/convert.js')}';
const start = performance.now(); ${work}; console.log((performance.now() - start) / 1000);`;
  return () => Number(node(['--input-type=module', '-e', script], { oneCore: true }).stdout);
}

const read = (name) => ours(`for await (const batch of await readEvents('${name}', { asWritten: true }));`);
const write = (from, to) => ours(`await convert('${from}', '${to}', { workers: 1, force: true })`);
const partonic = (...words) => node([MAIN, ...words, '--force']);
const particles = (name) => JSON.parse(node([MAIN, 'info', name, '--json']).stdout).particles;

// Hadron-level events come from Pythia, and the HepMC files that are read are spelled by the C++ library.
python(
  `import pythia8mc
p = pythia8mc.Pythia('', False)
for setting in ('Print:quiet = on', 'HardQCD:all = on', 'PhaseSpace:pTHatMin = 50'): p.readString(setting)
p.init()`,
  `with open('pythia.lhe', 'w') as out:
    out.write('<LesHouchesEvents version="1.0">\\n<init>\\n2212 2212 7000 7000 0 0 0 0 3 1\\n1 0 1 1\\n</init>\\n')
    events = []
    for _ in range(100):
        p.next()
        rows = [f'{q.id()} {q.statusHepMC()} {q.mother1() if q.mother1() < n + 1 else 0} 0 {q.col()} {q.acol()} {q.px()} {q.py()} {q.pz()} {q.e()} {q.m()} {q.tau()} 9' for n, q in enumerate(list(p.event)[1:])]
        events.append('\\n'.join(['<event>', f'{len(rows)} 1 1 50 -1 -1', *rows, '</event>', '']))
    out.write(''.join(events) * 8 + '</LesHouchesEvents>\\n')`,
)();
partonic('convert', 'pythia.lhe', 'hadrons.hepmc');
partonic('run', 'top-decays', '-n', '50000', '--set', 'DECAYS.vertices=off', '-o', 'tops.lhe', '-o', 'tops.hepmc');
const rows = [];
const add = (label, size, peer, peerName, own) => {
  const times = Array.from({ length: ROUNDS }, () => [peer?.(), own()]);
  const [theirs, mine] = [0, 1].map((k) => size / Math.min(...times.map((pair) => pair[k])) / 1e6);
  rows.push([label, mine, peerName, peer ? theirs : '', peer ? mine / theirs : '']);
};
add(
  'read LHE, tops',
  particles('tops.lhe'),
  python('', "for event in pylhe.LHEFile.fromfile('tops.lhe').events: pass"),
  'pylhe',
  read('tops.lhe'),
);
for (const name of ['tops', 'hadrons']) {
  const copy = `with pyhepmc.open('${name}-peer.hepmc', 'w') as out:\n    for event in pyhepmc.open('${name}.hepmc'): out.write(event)`;
  python('', copy)();
  partonic('convert', `${name}.hepmc`, `${name}.arrow`);
  const size = particles(`${name}.hepmc`);
  // The library's own file streams, not Python's, and one event object for all.
  const reading = `reader, event = pyhepmc.io.ReaderAscii('${name}-peer.hepmc'), pyhepmc.GenEvent()\nwhile reader.read_event(event) and not reader.failed(): pass`;
  add(`read HepMC3, ${name}`, size, python('', reading), 'pyhepmc', read(`${name}-peer.hepmc`));
  const writing =
    "writer = pyhepmc.io.WriterAscii('out.hepmc')\nfor event in events: writer.write_event(event)\nwriter.close()";
  add(
    `write HepMC3, ${name}`,
    size,
    python(`events = list(pyhepmc.open('${name}.hepmc'))`, writing),
    'pyhepmc',
    write(`${name}.arrow`, 'out.hepmc'),
  );
}
for (const extension of ['lhe', 'hepmc2', 'hmpb', 'parquet']) {
  add(`write .${extension}, tops`, particles('tops.arrow'), undefined, '', write('tops.arrow', `out.${extension}`));
  if (extension !== 'lhe')
    add(`read .${extension}, tops`, particles('tops.arrow'), undefined, '', read(`out.${extension}`));
}
console.log(
  'Millions of particles a second, on one core. Our writing includes reading the Arrow file; the peer writes from memory.\n',
);
printTable(['work', 'partonic', 'peer', 'its rate', 'ratio'], rows);
