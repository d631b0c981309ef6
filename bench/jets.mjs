import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EventView, JETS } from '../dist/generator/observables/event-view.js';
import { bestSeconds, printTable, python, SCRATCH } from './measure.mjs';

const PARTICLES = 400_000;
const [RADIUS, LEAST_PT] = [0.4, 5];

/** Massless particles, even in rapidity and azimuth, with a falling pT. */
let state = 1;
const uniform = () => {
  state = (state * 48_271) % 2_147_483_647;
  return state / 2_147_483_647;
};
const momenta = new Float64Array(4 * PARTICLES);
for (let at = 0; at < momenta.length; at += 4) {
  const [pt, y, phi] = [0.3 / uniform() ** 0.7, 10 * uniform() - 5, 2 * Math.PI * uniform()];
  momenta.set([pt * Math.cosh(y), pt * Math.cos(phi), pt * Math.sin(phi), pt * Math.sinh(y)], at);
}
writeFileSync(join(SCRATCH, 'momenta'), momenta);

function ours(algorithm, size) {
  const view = new EventView({ algorithm, size: RADIUS, minPt: LEAST_PT, maxRapidity: Infinity });
  let jets = 0;
  const [time] = bestSeconds(3, () => {
    jets = 0;
    for (let first = 0; first < PARTICLES; first += size) {
      view.clear();
      for (let k = first; k < first + size; k++) view.add(1 << JETS, momenta, 4 * k);
      jets += view.objects(JETS).count;
    }
  });
  return [time, jets];
}

const theirs = (algorithm, size) =>
  python(`import json, time, awkward as ak, fastjet, numpy as np
e, px, py, pz = np.fromfile('momenta').reshape(-1, 4).T.copy()
events = ak.unflatten(ak.zip({'px': px, 'py': py, 'pz': pz, 'E': e}), np.full(len(e) // ${size}, ${size}))
times = []
for _ in range(3):
    start = time.perf_counter()
    jets = fastjet.ClusterSequence(events, fastjet.JetDefinition(fastjet.${algorithm}_algorithm, ${RADIUS})).inclusive_jets(${LEAST_PT})
    times.append(time.perf_counter() - start)
print(json.dumps([min(times), int(ak.sum(ak.num(jets)))]))`);

const rows = [
  ['antikt', 5],
  ['antikt', 100],
  ['antikt', 1000],
  ['antikt', 5000],
  ['kt', 5000],
].map(([algorithm, size]) => {
  const [[own, jets], [peer, peerJets]] = [ours(algorithm, size), theirs(algorithm, size)];
  if (jets !== peerJets) throw new Error(`${algorithm} gives ${jets} jets, and FastJet ${peerJets}.`);
  return [algorithm, size, (1e6 * own * size) / PARTICLES, (1e6 * peer * size) / PARTICLES, peer / own];
});
console.log(
  `Microseconds for an event, with R = ${RADIUS}; best of three. FastJet is called once, for all events, through its array interface.\n`,
);
printTable(['algorithm', 'particles', 'partonic', 'FastJet', 'ratio'], rows);
