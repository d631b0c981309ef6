// The baselines of the branching benchmark: leading-order chains as one would first write them, and in SIMD lockstep.
// Both evolve with three flavours and alpha_s = 2 pi/(9 ln(mu/LAMBDA)), and return the share of momentum in gluons.
import { RandomStream } from '../dist/core/random/stream.js';
import { exp, log } from '../dist/core/simd/elementary.js';
import { Machine } from '../dist/core/simd/machine.js';
import { constant, ONE, Trace, ZERO } from '../dist/core/simd/trace.js';

export const [LAMBDA, EPSILON, TOP_SCALE] = [0.245748338, 1e-5, 1000];
const [CF, CA, FLAVOURS] = [4 / 3, 3, 3];
const SOFT = Math.log(1 / EPSILON);
/** Overestimates of z P: a soft pole, and a constant for the change of flavour. */
const envelope = (isGluon) => (isGluon ? [2 * CA * SOFT, FLAVOURS] : [2 * CF * SOFT, 2 * CF]);
const ENVELOPES = [envelope(false), envelope(true)];
const [START, END] = [1, TOP_SCALE].map((scale) => 2 * Math.log(scale / LAMBDA));
const EDGES = [1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.9];

const stream = () => new RandomStream({ engine: 'xoshiro', seed: 1 }, 'baseline', 0);

/** x from 6 (1 - x)^5, which one power gives. */
const startX = (random) => 1 - random.next() ** (1 / 6);

function tally(sums, isGluon, x) {
  sums[2 * EDGES.findLastIndex((edge) => edge < x) + 2 + Number(isGluon)]++;
}

const gluonShare = (sums, chains) => sums.reduce((total, count, at) => total + (at % 2) * count, 0) / chains;

/** The veto algorithm with a running coupling, exact kernels, and the product's own random numbers. */
export function plainChains(chains) {
  const [random, sums] = [stream(), new Float64Array(2 * EDGES.length + 2)];
  for (let chain = 0; chain < chains; chain++) {
    let [isGluon, x, t] = [true, startX(random), START];
    for (;;) {
      const [soft, hard] = ENVELOPES[Number(isGluon)];
      t *= random.next() ** (-4.5 / (soft + hard));
      if (t > END) break;
      const keeps = random.next() * (soft + hard) < soft;
      const y = keeps ? EPSILON ** random.next() : random.next();
      const z = 1 - y;
      const ofGluon = keeps ? (1 - z * y) ** 2 : z * (z * z + y * y);
      const ofQuark = keeps ? (z * (1 + z * z)) / 2 : (1 + y * y) / 2;
      if (random.next() > (isGluon ? ofGluon : ofQuark)) continue;
      x *= z;
      if (!keeps) isGluon = !isGluon;
    }
    tally(sums, isGluon, x);
  }
  return gluonShare(sums, chains);
}

/** One trial of the same loop for every lane. Slots: gluon (0 or 1), x, ln t, and four uniform numbers. */
function trialKernel() {
  const t = new Trace();
  const [gluon, x, time, ...uniforms] = [0, 1, 2, 3, 4, 5, 6].map((slot) => t.load(0, slot));
  const byType = (ofQuark, ofGluon) => t.selectLess(ZERO, gluon, ofGluon, ofQuark);
  const total = ENVELOPES.map(([soft, hard]) => soft + hard);
  const next = t.sub(time, t.mul(log(t, uniforms[0]), byType(...total.map((rate) => constant(4.5 / rate)))));
  const softShare = byType(...ENVELOPES.map(([soft], type) => constant(soft / total[type])));
  const byKind = (keeps, changes) => t.selectLess(uniforms[1], softShare, keeps, changes);
  const y = byKind(exp(t, t.scale(uniforms[2], -SOFT)), uniforms[2]);
  const z = t.sub(ONE, y);
  const [zz, yy, rest] = [t.mul(z, z), t.mul(y, y), t.sub(ONE, t.mul(z, y))];
  const ofQuark = t.scale(byKind(t.mul(z, t.add(ONE, zz)), t.add(ONE, yy)), 0.5);
  const chance = t.selectLess(
    next,
    constant(Math.log(END)),
    byType(ofQuark, byKind(t.mul(rest, rest), t.mul(z, t.add(zz, yy)))),
    ZERO,
  );
  const accepted = (yes, no) => t.selectLess(uniforms[3], chance, yes, no);
  t.store(0, 1, accepted(t.mul(x, z), x));
  t.store(0, 2, next);
  t.store(0, 0, accepted(byKind(gluon, t.sub(ONE, gluon)), gluon));
  return t.finish(1);
}

const LANES = 512;
const machine = new Machine(
  { kernels: [trialKernel()], tables: [Int32Array.of(0, 0)], slots: 7, lanes: LANES },
  'simd',
);

/** A lane whose chain has ended is tallied and starts the next at once, so none idles. */
export function lockstepChains(chains) {
  const [random, sums, { data }] = [stream(), new Float64Array(2 * EDGES.length + 2), machine];
  const [first, last, uniforms] = [Math.log(START), Math.log(END), data.subarray(3 * LANES)];
  const restart = (lane) => {
    data[lane] = 1;
    data[LANES + lane] = startX(random);
    data[2 * LANES + lane] = first;
  };
  for (let lane = 0; lane < LANES; lane++) restart(lane);
  let done = 0;
  while (done < chains) {
    random.fill(uniforms);
    machine.run(0, LANES);
    for (let lane = 0; lane < LANES; lane++) {
      if (data[2 * LANES + lane] < last) continue;
      tally(sums, data[lane] > 0, data[LANES + lane]);
      restart(lane);
      done++;
    }
  }
  return gluonShare(sums, done);
}
