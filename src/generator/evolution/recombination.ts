/**
 * Gluon recombination after Mueller and Qiu (1986), as in Miyama and Kumano (1996), eqs. (2.19) to (2.22). It is not linear, and does not keep the
 * momentum. A nucleus, per nucleon, has the nucleon's sinks times A^⅓.
 */
import { HBAR_C } from '../../core/constants.js';
import { RungeKutta } from '../../core/numerics/runge-kutta.js';
import { rootOf } from '../../core/numerics/search.js';
import { FLAVOUR_SLOTS, GLUON_SLOT } from '../model/flavour-slots.js';
import { beta0 } from '../model/running-coupling.js';
import { type Densities, type Flow, type Place, route, slotsOf } from './densities.js';
import type { Dglap } from './dglap.js';

export interface Recombination {
  /** R₀ in fm, and K_HT. */
  readonly radius: number;
  readonly higherTwist: number;
  readonly nucleons: number;
  /** A factor on the sinks. */
  readonly strength: number;
}

/** `values` are the nucleus's. */
export interface NuclearDensities extends Densities {
  readonly nucleon: Float64Array;
  readonly higherTwist: Float64Array;
}

const [K, STEP] = [9 / 8, 0.02];

export function recombiningFlow(dglap: Dglap, nucleon: Densities, nucleus: Densities, settings: Recombination): Flow {
  const { theory, solver } = dglap;
  const { grid } = theory;
  const { size } = grid;
  const length = FLAVOUR_SLOTS * size;
  const { inverse, twist } = grid.weights({
    regular: (z) => ({ inverse: 1 / z, twist: 2 * z * (z * (15 + z * (18 * z - 30)) - 2) }),
  });
  const squared = (values: Float64Array): Float64Array => slotsOf(values)[GLUON_SLOT].map((value) => value * value);

  /** d/d ln a of the nucleon, the nucleus and G_HT, end to end. */
  const slopeAt = (a: number, { scale, flavours }: Place, state: Float64Array, slope: Float64Array): void => {
    const [kernel, square, coupling] = [
      solver.kernelAt(a, flavours),
      squared(state.subarray(0, length)),
      4 * Math.PI ** 3 * a,
    ];
    const [ofGluon, ofQuark] = [new Float64Array(size), square.map((value) => 0.3 * coupling * value)];
    grid.addConvolution(inverse, square, ofGluon, 9 * coupling);
    grid.addConvolution(twist, state.subarray(2 * length), ofQuark);
    const pace = -2 / beta0(flavours);
    const sink = (settings.strength * pace * K) / (Math.PI * ((settings.radius * scale) / HBAR_C) ** 2);
    slope.fill(0).set(
      ofGluon.map((value) => pace * value),
      2 * length,
    );
    for (const [k, factor] of [sink, sink * Math.cbrt(settings.nucleons)].entries()) {
      solver.load(state.subarray(k * length, (k + 1) * length), flavours);
      solver.apply(kernel);
      solver.store(slope, k * length);
      for (let slot = GLUON_SLOT - flavours; slot <= GLUON_SLOT + flavours; slot++)
        for (let i = 0; i < size; i++)
          slope[k * length + slot * size + i] -= factor * (slot === GLUON_SLOT ? ofGluon : ofQuark)[i];
    }
    for (let at = 0; at < slope.length; at += size) grid.lock(slope, at);
  };

  const within = (now: NuclearDensities, end: Place): NuclearDensities => {
    const { flavours } = end;
    const [first, last] = [now, end].map(({ scale }) => theory.reduced(scale, flavours));
    const [span, [low, high]] = [Math.log(last / first), [now.scale, end.scale].sort((a, b) => a - b)];
    const derivative = (share: number, state: Float64Array, slope: Float64Array): void => {
      const a = first * Math.exp(share * span);
      const scale = Math.exp(
        rootOf((log) => a - theory.reduced(Math.exp(log), flavours), Math.log(low), Math.log(high), 45),
      );
      slopeAt(a, { scale, flavours }, state, slope);
      for (let k = 0; k < slope.length; k++) slope[k] *= span;
    };
    const start = Float64Array.from([...now.nucleon, ...now.values, ...now.higherTwist]);
    const { y } = new RungeKutta(0, start, derivative, () => Math.min(1, STEP / Math.abs(span))).advanceTo(1);
    return {
      ...end,
      nucleon: y.subarray(0, length),
      values: y.subarray(length, 2 * length),
      higherTwist: y.subarray(2 * length),
    };
  };

  const crossed = (now: NuclearDensities, flavours: number): NuclearDensities => ({
    ...now,
    ...dglap.cross(now, flavours),
    nucleon: dglap.cross({ ...now, values: now.nucleon }, flavours).values,
  });

  const start: NuclearDensities = {
    ...nucleus,
    nucleon: nucleon.values,
    higherTwist: squared(nucleon.values).map((value) => settings.higherTwist * value),
  };
  return {
    mesh: grid,
    start,
    evolve(from, scale, flavours) {
      let now = from as NuclearDensities;
      for (const place of route(theory.qcd, from, scale, flavours).slice(1))
        now = place.flavours === now.flavours ? within(now, place) : crossed(now, place.flavours);
      return now;
    },
  };
}
