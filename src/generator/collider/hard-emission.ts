/**
 * The hardest emission beside a Z, W or Higgs boson, from the tree matrix element R over the Born one B, under its own Sudakov
 * factor as in Nason, JHEP 11 (2004) 040. The boson keeps its mass M and rapidity, and with η the parton's rapidity from it,
 *
 *   dP = (F′F′/FF) (R/B) M⁴/(16π² ŝ²) dpT² dη.
 *
 * Summed over the boson's spins, R/B depends on neither its couplings nor its mass but through pT/M. So the recursion is asked
 * for one boson of each spin, at momenta scaled to its mass, and the boson's decay keeps its angles in the Collins-Soper frame.
 */

import { range } from '../../core/collections.js';
import { CA, CF, GLUON, HIGGS, LIGHT_QUARKS, PROTON, Z_BOSON } from '../../core/constants.js';
import { quickExp, quickLog } from '../../core/numerics/quick.js';
import { exponential } from '../../core/random/exponential.js';
import type { RandomStream } from '../../core/random/stream.js';
import type { KernelPath } from '../../core/simd/machine.js';
import { AmplitudeEvaluator } from '../amplitudes/evaluator.js';
import { type CompiledProcess, compileProcess } from '../amplitudes/process.js';
import { partonColumn } from '../hard/luminosity.js';
import { FLAVOUR_SLOTS, flavourSlot, slotFlavour } from '../model/flavour-slots.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import { type QcdSettings, RunningCoupling } from '../model/running-coupling.js';
import { GridPdf, type PdfData } from '../pdf/grid-pdf.js';
import type { Leg } from './beam-side.js';

/** For a vector boson and for a scalar: the Born process, a gluon's emission, and a change of the first leg's flavour. */
const PROCESSES = [
  ['u u~ z', 'u u~ z g', 'g u~ z u~'],
  ['g g h', 'g g h g', 'u g h u'],
];

export interface EmissionSettings {
  readonly processes: readonly (readonly CompiledProcess[])[];
  readonly kernels: KernelPath;
  readonly pdf: PdfData;
  readonly qcd: QcdSettings;
  /** The least pT in GeV. */
  readonly matching: number;
  /** On the coupling's argument, for each variation. */
  readonly factors: readonly number[];
}

export function compileEmissions(model: ModelParameters): CompiledProcess[][] {
  const plain = { ...model, heavyTop: true, excluded: [], masses: { ...model.masses, 2: 0 }, yukawas: {}, widths: {} };
  return PROCESSES.map((own) =>
    own.map((text) => compileProcess({ generate: text.split(' '), qcd: undefined, qed: undefined }, plain)),
  );
}

/** Densities are taken at no lower scale in GeV, where that of a heavy quark would vanish under the ratio. */
const LEAST_SCALE = 10;
/** A density can rise with x by so much, as the valence quarks' do. */
const DENSITY_ROOM = 1.3;
/** Variation weights stay tame if no acceptance comes near 1. */
const HEADROOM = 1.25;

const OWN = 0;

class Amplitude {
  private readonly evaluator: AmplitudeEvaluator;

  constructor(
    private readonly process: CompiledProcess,
    kernels: KernelPath,
  ) {
    this.evaluator = new AmplitudeEvaluator(process.program, kernels);
  }

  /** |M|² at α_s = 1. */
  square(momenta: Float64Array): number {
    const [{ amplitude: index, factor, swapped }] = this.process.subprocesses;
    const amplitude = this.process.amplitudes[index];
    this.evaluator.evaluate(amplitude, momenta, 0, 1, swapped);
    return factor * this.evaluator.square(amplitude, 0);
  }
}

export class HardEmission {
  /** Of the last emission: its pT in GeV, e^η, the leg that emits, that leg's parent, and both new momentum fractions. */
  pt = 0.5;
  forward = 0.5;
  side = 0;
  parent = 0;
  readonly fractions = new Float64Array(2);
  /** Acceptances above 1, since this was last set to zero. */
  violations = 0;
  private readonly pdf: GridPdf;
  private readonly running: RunningCoupling;
  private readonly largestCoupling: number;
  private readonly bosons: readonly { mass: number; born: number; gluon: Amplitude; change: Amplitude }[];
  /** For protons and for antiprotons, by flavour slot: its own column, then those of the partons that can turn into it. */
  private readonly columns: readonly (readonly Int32Array[])[];
  /** x f in those columns: of both legs before the emission, and after it. */
  private readonly densities = Array.from({ length: 4 }, () => new Float64Array(FLAVOUR_SLOTS));
  private readonly logX = new Float64Array(1);
  private readonly logQ2 = new Float64Array(1);
  private readonly bounds = new Float64Array(3);
  private readonly shapes = new Float64Array(3);
  private readonly momenta = new Float64Array(16);

  constructor(private readonly settings: EmissionSettings) {
    const { processes, kernels, matching, factors } = settings;
    this.pdf = new GridPdf(settings.pdf);
    this.running = new RunningCoupling(settings.qcd);
    this.largestCoupling =
      (factors.length > 0 ? HEADROOM : 1) * this.running.alphaS(matching * Math.min(1, ...factors));
    this.columns = [1, -1].map((sign) =>
      range(FLAVOUR_SLOTS)
        .map(slotFlavour)
        .map((id) =>
          Int32Array.from([id, ...(id === GLUON ? LIGHT_QUARKS : [GLUON])], (own) =>
            partonColumn(this.pdf, sign * PROTON, own),
          ),
        ),
    );
    this.bosons = processes.map((own, k) => {
      const [born, gluon, change] = own.map((process) => new Amplitude(process, kernels));
      const mass = massOf(own[0].model, k === 0 ? Z_BOSON : HIGGS);
      return {
        mass,
        born: born.square(Float64Array.of(mass / 2, 0, 0, mass / 2, mass / 2, 0, 0, -mass / 2, mass, 0, 0, 0)),
        gluon,
        change,
      };
    });
  }

  /** False if nothing is emitted above the matching scale. `weights` are the variations' over the nominal one. */
  draw(
    beams: readonly number[],
    legs: readonly Leg[],
    mass: number,
    weights: Float64Array,
    random: RandomStream,
  ): boolean {
    const { fractions, bounds, shapes, settings } = this;
    const isScalar = legs[0].id === GLUON;
    const [x0, x1] = [legs[0].x, legs[1].x];
    // The overestimate is ceiling × α_s/4π per ln pT² and per η, from the densities' ratios where they are largest.
    let ceiling = isScalar ? 4 * CA : 4 * CF;
    let change = 0;
    const logMatching = 2 * Math.log(Math.max(LEAST_SCALE, settings.matching));
    for (let side = 0; side < 2; side++) {
      const own = this.lookUp(side, beams[side], legs[side].id, legs[side].x, logMatching);
      if (!(own[OWN] > 0)) return false;
      change = Math.max(change, parents(own, isScalar) / own[OWN]);
    }
    ceiling = DENSITY_ROOM * (ceiling + change * (isScalar ? 4 * CF : 0.6));
    // With L = ln(s/pT²), η has a range of less than L, so the Sudakov exponent is quadratic in L.
    const logS = Math.log((mass * mass) / (x0 * x1));
    const last = logS - 2 * Math.log(settings.matching);
    const pace = (8 * Math.PI) / (ceiling * this.largestCoupling);
    for (
      let square = pace * exponential(random);
      last > 0 && square < last * last;
      square += pace * exponential(random)
    ) {
      const span = Math.sqrt(square);
      const pt = quickExp((logS - span) / 2);
      const ratio = pt / mass;
      const forward = quickExp(-span * random.next()) / (x0 * ratio);
      const transverse = Math.sqrt(1 + ratio * ratio);
      const grow0 = transverse + ratio * forward;
      const grow1 = transverse + ratio / forward;
      fractions[0] = x0 * grow0;
      fractions[1] = x1 * grow1;
      if (fractions[0] >= 1 || fractions[1] >= 1) continue;
      // A vector boson's R/B is bounded by z = M²/ŝ times the ceiling, which spares most trials their densities.
      const z = isScalar ? 1 : 1 / (grow0 * grow1);
      if (random.next() > z) continue;
      const scale = Math.max(logMatching, logS - span);
      const after0 = this.lookUp(2, beams[0], legs[0].id, fractions[0], scale);
      const after1 = this.lookUp(3, beams[1], legs[1].id, fractions[1], scale);
      const before =
        this.lookUp(0, beams[0], legs[0].id, x0, scale)[OWN] * this.lookUp(1, beams[1], legs[1].id, x1, scale)[OWN];
      const own0 = Math.max(0, after0[OWN]);
      const own1 = Math.max(0, after1[OWN]);
      // The parton's shares of the two incoming momenta, which bound the emission from each leg.
      const share0 = (ratio * forward) / grow0;
      const share1 = ratio / forward / grow1;
      shapes[0] = isScalar ? 4 * CA : 4 * CF;
      shapes[1] = changeShape(isScalar, share0, share1);
      shapes[2] = changeShape(isScalar, share1, share0);
      bounds[0] = shapes[0] * own0 * own1;
      bounds[1] = shapes[1] * parents(after0, isScalar) * own1;
      bounds[2] = shapes[2] * parents(after1, isScalar) * own0;
      const total = bounds[0] + bounds[1] + bounds[2];
      let rest = random.next() * Math.max(total, ceiling * before);
      if (!(before > 0) || rest >= total) continue;
      let channel = 0;
      for (; channel < 2 && rest >= bounds[channel]; channel++) rest -= bounds[channel];
      const exact =
        this.exactShape(isScalar, channel, ratio, channel === 2 ? 1 / forward : forward) / (z * shapes[channel]);
      if (exact > 1 + 1e-6 || total > ceiling * before) this.violations++;
      if (random.next() >= exact || !this.acceptsCoupling(pt, weights, random)) continue;
      this.pt = pt;
      this.forward = forward;
      this.side = channel === 0 ? Number(forward < 1) : channel - 1;
      this.parent =
        channel === 0 ? legs[this.side].id : isScalar ? quarkIn(channel === 1 ? after0 : after1, random.next()) : GLUON;
      return true;
    }
    return false;
  }

  /** Takes and resets the count of look-ups outside the PDF's grid. */
  report(count: (warning: string, amount: number) => void): void {
    count(this.pdf.extrapolationWarning, this.pdf.extrapolations);
    count(
      '{} trials of the hardest emission exceeded their bound, so the tail is slightly too low there.',
      this.violations,
    );
    this.pdf.extrapolations = this.violations = 0;
  }

  private acceptsCoupling(pt: number, weights: Float64Array, random: RandomStream): boolean {
    const probability = this.running.alphaS(pt) / this.largestCoupling;
    const isAccepted = random.next() < probability;
    for (let w = 0; w < weights.length; w++) {
      const varied = this.running.alphaS(this.settings.factors[w] * pt) / this.largestCoupling;
      weights[w] *= isAccepted ? varied / probability : (1 - varied) / (1 - probability);
    }
    return isAccepted;
  }

  private lookUp(place: number, beam: number, id: number, x: number, logScale2: number): Float64Array {
    const columns = this.columns[Number(beam < 0)][flavourSlot(id)];
    this.logX[0] = quickLog(x);
    this.logQ2[0] = logScale2;
    this.pdf.evaluate(this.logX, this.logQ2, 1, columns, columns.length, this.densities[place]);
    return this.densities[place];
  }

  /** (R/B) pT² M⁴/(4π α_s ŝ²), where a change of flavour is on the leg along +z. `ratio` is pT/M. */
  private exactShape(isScalar: boolean, channel: number, ratio: number, forward: number): number {
    const { mass, born, gluon, change } = this.bosons[Number(isScalar)];
    const { momenta: p } = this;
    const pt = ratio * mass;
    p[8] = Math.sqrt(mass * mass + pt * pt);
    p[9] = -pt;
    p[12] = (pt * (forward + 1 / forward)) / 2;
    p[13] = pt;
    p[15] = (pt * (forward - 1 / forward)) / 2;
    p[0] = p[3] = (p[8] + pt * forward) / 2;
    p[4] = (p[8] + pt / forward) / 2;
    p[7] = -p[4];
    return (
      ((channel === 0 ? gluon : change).square(p) * ((pt * mass * mass) / (4 * p[0] * p[4])) ** 2) /
      (4 * Math.PI * born)
    );
  }
}

/** The bound on R/B for a change of flavour, from the emitted parton's shares of its own beam's parton and of the other's. */
function changeShape(isScalar: boolean, own: number, other: number): number {
  return isScalar ? 2 * CF * own * (1 + own * own) : own * (1 + other * other);
}

/** The density of the partons that can turn into a leg: the gluon for a quark, and all quarks for a gluon. */
function parents(densities: Float64Array, ofGluon: boolean): number {
  let total = 0;
  for (let k = ofGluon ? LIGHT_QUARKS.length : 1; k > OWN; k--) total += Math.max(0, densities[k]);
  return total;
}

function quarkIn(densities: Float64Array, uniform: number): number {
  let rest = uniform * parents(densities, true);
  let chosen = 0;
  for (let k = 0; k < LIGHT_QUARKS.length && rest >= 0; k++) {
    if (!(densities[k + 1] > 0)) continue;
    chosen = k;
    rest -= densities[k + 1];
  }
  return LIGHT_QUARKS[chosen];
}
