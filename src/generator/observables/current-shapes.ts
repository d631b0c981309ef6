/** The 14 event shapes of the Breit frame's current hemisphere that Hadig and McCance (1999) name in section 5, without formulas. */
import { range, sum } from '../../core/collections.js';
import { type MomentumList, spatialLength } from './four-vectors.js';
import { cParameter, thrust } from './shapes.js';

type Vector = readonly number[];
/** `scale` is Q. */
type Shape = (current: MomentumList, scale: number) => number;

const scalar = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): Vector =>
  range(3).map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const length = (a: Vector): number => Math.sqrt(scalar(a, a));
const unit = (a: Vector): Vector => a.map((value) => value / length(a));

const vectors = ({ p, count }: MomentumList): Vector[] =>
  range(count).map((k) => [p[4 * k + 1], p[4 * k + 2], p[4 * k + 3]]);
const component = ({ p, count }: MomentumList, mu: number): number => sum(range(count).map((k) => p[4 * k + mu]));
const norm = ({ p, count }: MomentumList): number => sum(range(count).map((k) => spatialLength(p, 4 * k)));

const bosonAxis = (): Vector => [0, 0, 1];
const resultantAxis = (current: MomentumList): Vector => unit([1, 2, 3].map((mu) => component(current, mu)));

function thrustAxis(current: MomentumList): Vector {
  if (current.count < 2) return resultantAxis(current);
  const axis = new Float64Array(3);
  thrust(current, axis);
  return unit([...axis]);
}

/** Σ|p| cosᵏθ / Σ|p|, or Σ|p| sinᵏθ / 2Σ|p|, about an axis. */
function moment(axisOf: (current: MomentumList) => Vector, isBroadening: boolean, power: number): Shape {
  return (current) => {
    const axis = axisOf(current);
    const part = (p: Vector): number => (isBroadening ? length(cross(p, axis)) : Math.abs(scalar(p, axis)));
    return (
      sum(vectors(current).map((p) => length(p) * (part(p) / length(p)) ** power)) /
      ((isBroadening ? 2 : 1) * norm(current))
    );
  };
}

/** Major less minor. The best split of the plane across the thrust axis can be turned until it runs along a particle. */
function oblateness(current: MomentumList): number {
  const [axis, all] = [thrustAxis(current), vectors(current)];
  const across = all.map((p) => cross(cross(axis, p), axis));
  const splits = across.flatMap((own, i) =>
    [1, -1].map((side) => {
      const normal = cross(axis, own);
      const signs = across.map((p, k) => (k === i ? side : scalar(p, normal) > 0 ? 1 : -1));
      return range(3).map((mu) => sum(across.map((p, k) => signs[k] * p[mu])));
    }),
  );
  const major = splits.reduce((best, own) => (length(own) > length(best) ? own : best), [0, 0, 0]);
  const minor = length(major) > 0 ? sum(across.map((p) => Math.abs(scalar(p, cross(axis, unit(major)))))) : 0;
  return (length(major) - minor) / norm(current);
}

/** By Hadig and McCance's indices. An empty hemisphere has an energy and a deficit, and no other value. */
export const CURRENT_SHAPES = {
  tz: moment(bosonAxis, false, 1),
  tz2: moment(bosonAxis, false, 2),
  tm: moment(thrustAxis, false, 1),
  tm2: moment(thrustAxis, false, 2),
  jb: moment(bosonAxis, true, 1),
  jb2: moment(bosonAxis, true, 2),
  jm: (current) =>
    Math.max(0, component(current, 0) ** 2 - sum([1, 2, 3].map((mu) => component(current, mu) ** 2))) /
    (2 * norm(current)) ** 2,
  c4: (current) => cParameter(current, component(current, 0)),
  c5: (current) => cParameter(current),
  c6: (current, scale) => (current.count > 0 ? cParameter(current, scale / 2) : Number.NaN),
  ed: (current, scale) => 1 - (2 * component(current, 0)) / scale,
  ob: oblateness,
  tr: moment(resultantAxis, false, 1),
  jbr: moment(resultantAxis, true, 1),
  energy: (current) => component(current, 0),
} as const satisfies Record<string, Shape>;
