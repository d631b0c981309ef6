/** The built-in finite one-loop parts, in the convention of Frederix et al., JHEP 10 (2009) 003, eq. (B.2). */
import { CA, CF, GLUON, HIGGS, W_BOSON, Z_BOSON } from '../../core/constants.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import { antiparticle, isLepton, isParton, isQuark, threeCharge } from '../model/particles.js';
import { dot } from '../observables/four-vectors.js';
import { colouredLegs } from './splittings.js';
import { threePartons } from './three-partons.js';

export const BUILT_IN_VIRTUALS =
  'e+ e- > j j and j j j; p p > a lepton pair, z or w; p p > a lepton pair and j; p p > h with heavy_top; DIS with j and j j';

/** V/B in units of α_s/2π, at physical momenta and a scale in GeV. */
export type Virtual = (p: Float64Array, scale: number) => number;

/** The matching of the heavy-top coupling at this order. */
const WILSON = 11;

function twoPartons([a, b]: readonly number[], isGluon: boolean): Virtual {
  const timeLike = a < 2 === b < 2 ? Math.PI ** 2 : 0;
  return (p, scale) => {
    const log = Math.log((scale * scale) / (2 * dot(p, 4 * a, p, 4 * b)));
    return isGluon ? CA * (timeLike - log * log) + WILSON : CF * (timeLike - 8 - 3 * log - log * log);
  };
}

/** |C|² for LL, LR, RL and RR, by photon and Z exchange at the squared momentum `s`. */
function neutralCouplings(quark: number, lepton: number, s: number, model: ModelParameters): number[] {
  const mass = massOf(model, Z_BOSON);
  const [real, imaginary] = [s - mass * mass, mass * (model.widths[Z_BOSON] ?? 0)];
  const [quarkCharge, leptonCharge] = [threeCharge(quark) / 3, threeCharge(lepton) / 3];
  const chiral = (id: number, charge: number): number[] => [
    (id % 2 === 0 ? 0.5 : -0.5) - charge * model.sin2w,
    -charge * model.sin2w,
  ];
  const propagator = 1 / (model.sin2w * (1 - model.sin2w) * (real * real + imaginary * imaginary));
  return chiral(quark, quarkCharge).flatMap((g) =>
    chiral(lepton, leptonCharge).map(
      (h) =>
        ((quarkCharge * leptonCharge) / s + g * h * real * propagator) ** 2 + (g * h * imaginary * propagator) ** 2,
    ),
  );
}

/** Nothing if this Born process has no built-in one. */
export function builtInVirtual(particles: readonly number[], model: ModelParameters): Virtual | undefined {
  const coloured = colouredLegs(particles);
  const others = particles.filter((id) => !isParton(id));
  const quarks = particles.filter(isQuark).length;
  const isLeptonPair = others.length === 2 && others.every((id) => isLepton(id) && massOf(model, id) === 0);
  const boson = others.length === 1 ? Math.abs(others[0]) : 0;
  if (
    coloured.length === 2 &&
    (quarks === 0 ? boson === HIGGS : isLeptonPair || boson === Z_BOSON || boson === W_BOSON)
  )
    return twoPartons(coloured, quarks === 0);
  if (coloured.length !== 3 || quarks !== 2 || !isLeptonPair) return undefined;
  const outgoing = particles.map((id, leg) => (leg < 2 ? antiparticle(id) : id));
  const find = (isKind: (id: number) => boolean, sign: number): number =>
    outgoing.findIndex((id) => isKind(id) && id * sign > 0);
  const legs = [find(isQuark, 1), outgoing.indexOf(GLUON), find(isQuark, -1), find(isLepton, -1), find(isLepton, 1)];
  const [quark, , , antilepton, lepton] = legs.map((leg) => outgoing[leg]);
  if (lepton !== -antilepton) return (p, scale) => threePartons(p, legs, [1, 0, 0, 0], scale);
  const sign = legs[3] < 2 === legs[4] < 2 ? 2 : -2;
  return (p, scale) =>
    threePartons(p, legs, neutralCouplings(quark, lepton, sign * dot(p, 4 * legs[3], p, 4 * legs[4]), model), scale);
}
