/**
 * Solutions II.a and II.b of Jadach & Skrzypek, Comput. Phys. Commun. 175 (2006) 511, eqs. 56–74, for a parton that
 * keeps its flavour, at leading order. The measure of II.b has one factor 1/Z less than eqs. 36 and 70 print.
 */
import { range, sum } from '../../core/collections.js';
import { CA, CF } from '../../core/constants.js';
import { firstAbove } from '../../core/numerics/search.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { InputDensity } from '../evolution/densities.js';
import { GLUON_SLOT, slotFlavour } from '../model/flavour-slots.js';
import { History } from './history.js';
import { sudakovExponents, timeSteps } from './integrated-rates.js';
import { BRANCHING, type KernelModel } from './kernel-model.js';
import type { LadderEnd, LadderMethod, LadderSampler } from './ladder-sampler.js';
import { inputBounds } from './start-sampler.js';
import { stretches } from './timeline.js';

/** Appends y for each point of a Poisson process on [0, length) with this rate. */
function poissonPoints(
  rate: number,
  length: number,
  random: RandomStream,
  toY: (place: number) => number,
  ys: number[],
): void {
  const gap = (): number => -Math.log(1 - random.next()) / rate;
  for (let place = gap(); place < length; place += gap()) ys.push(toY(place));
}

/** What a method draws before the times: the y of each branching, with a weight of at most 1 over `norm`. */
interface Emissions {
  /** The logarithm of the integral of the simplified kernels' series. */
  readonly logNorm: number;
  draw(random: RandomStream, ys: number[]): number;
}

/** II.a: a Poisson number of z above x, from 2C_F/(1−z) or 2C_A/(z(1−z)). `tau` is ∫ a dt. */
function directEmissions(isGluon: boolean, tau: number, x: number, epsilon: number): Emissions {
  const variable = (y: number): number => Math.log(isGluon ? (1 - y) / y : 1 / y);
  const [first, length] = [variable(1 - x), Math.max(0, variable(epsilon) - variable(1 - x))];
  const rate = 2 * (isGluon ? CA : CF) * tau;
  const toY = (place: number): number => 1 / (Math.exp(first + place) + Number(isGluon));
  return {
    logNorm: rate * length,
    draw(random, ys) {
      poissonPoints(rate, length, random, toY, ys);
      return 1;
    },
  };
}

const CELLS = 400;

/** The terms u^(n−1)/(n!(n−1)!) of ₀F₁(2; u), from n = 1. */
function besselTerms(u: number): number[] {
  const terms = [1];
  for (let n = 1; n * n < u || terms[n - 1] > 1e-14; n++) terms.push((terms[n - 1] * u) / (n * (n + 1)));
  return terms;
}

/** II.b: the 1/z part of the gluon's kernel is summed first, at fixed Y = ln(1/Z); then 1/(1−z) fills what is left. */
function separatedEmissions(tau: number, x: number, epsilon: number): Emissions {
  const gamma = 2 * CA * tau;
  const width = -Math.log(x) / CELLS;
  const room = (total: number): number => Math.log(Math.max(1, (1 - x * Math.exp(total)) / epsilon));
  const softFactor = (total: number): number => Math.exp(gamma * (room(total) - room(0)));
  // One factor rises and the other falls, which gives each cell its ceiling. Entry 0 is the term with no such emission.
  const ceilings = range(CELLS).map(
    (cell) => gamma * sum(besselTerms(gamma * width * (cell + 1))) * softFactor(width * cell),
  );
  const cumulative = Float64Array.from([1, ...ceilings.map((ceiling) => ceiling * width)]);
  for (let k = 1; k <= CELLS; k++) cumulative[k] += cumulative[k - 1];
  return {
    logNorm: gamma * room(0) + Math.log(cumulative[CELLS]),
    draw(random, ys) {
      const cell = firstAbove(cumulative, random.next() * cumulative[CELLS]) - 1;
      const total = cell < 0 ? 0 : width * (cell + random.next());
      let weight = 1;
      if (cell >= 0) {
        const terms = besselTerms(gamma * total);
        weight = (gamma * sum(terms) * softFactor(total)) / ceilings[cell];
        const cuts = [0, total];
        for (
          let n = 0, rest = random.next() * sum(terms) - terms[0];
          rest >= 0 && n < terms.length - 1;
          rest -= terms[++n]
        )
          cuts.push(random.next() * total);
        cuts.sort((a, b) => a - b);
        for (let k = 1; k < cuts.length; k++) ys.push(-Math.expm1(cuts[k - 1] - cuts[k]));
      }
      poissonPoints(gamma, room(total), random, (place) => epsilon * Math.exp(place), ys);
      return weight;
    },
  };
}

export function bremsstrahlungLadders(
  model: KernelModel,
  density: InputDensity,
  separatesSmallZ: boolean,
  scales: readonly number[],
): LadderMethod {
  const history = new History();
  const { epsilon } = model.settings;
  const steps = timeSteps(model, scales);
  const exponents = sudakovExponents(model, steps, 0, (branching, flavours, y, t) =>
    model.rate(branching, flavours, y, t),
  );
  const all = stretches(model, scales);
  const ys: number[] = [];

  const sampler = ({ scale, x, slot }: LadderEnd): LadderSampler => {
    const isGluon = slot === GLUON_SLOT;
    const end = 2 * Math.log(scale);
    const own = all.filter(({ to }) => to <= end);
    const tau = sum(own.map(({ duration }) => duration));
    // A quark's kernel has no 1/z, so the two solutions are one.
    const emissions =
      isGluon && separatesSmallZ ? separatedEmissions(tau, x, epsilon) : directEmissions(isGluon, tau, x, epsilon);
    const largest = inputBounds(density, x, [0])[0][slot];
    return {
      bound:
        largest * Math.exp(emissions.logNorm - exponents[Number(isGluon)][steps.findIndex(({ to }) => to === end) + 1]),
      trial(random) {
        ys.length = 0;
        let weight = emissions.draw(random, ys);
        let start = x;
        for (const y of ys) {
          start /= 1 - y;
          weight *= isGluon ? (1 - y * (1 - y)) ** 2 : (1 + (1 - y) ** 2) / 2;
          if (start >= 1 || y < epsilon) return 0;
        }
        // Every emission takes a uniform τ, and sorting by it is the paper's relabelling.
        history.count = 0;
        for (const [place, y] of ys.map((value) => [tau * random.next(), value]).sort((a, b) => a[0] - b[0])) {
          let [rest, k] = [place, 0];
          for (; k < own.length - 1 && rest > own[k].duration; k++) rest -= own[k].duration;
          history.push(own[k].timeAt(rest), y, isGluon ? BRANCHING.gluon : BRANCHING.quark, own[k].flavours, slot);
        }
        history.startSlot = slot;
        history.startX = start;
        return (weight * density(slotFlavour(slot), start)) / largest;
      },
    };
  };
  return { history, sampler, report: () => {} };
}
