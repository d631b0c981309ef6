/** Minijets where two nuclei pass through each other: Xu and Greiner (2005), eqs. (59) to (64). */
import { GLUON, HBAR_C } from '../../../core/constants.js';
import { exponential } from '../../../core/random/exponential.js';
import { longestRadius, TurnedNucleus, turnedParticipants } from '../../nuclei/deformed.js';
import { type NuclearCollision, participants } from '../../nuclei/woods-saxon.js';
import { drawMomentum } from '../kinematics.js';
import { moveFreely } from '../vessels.js';
import { type MinijetSettings, Minijets } from './minijets.js';
import type { Start } from './source.js';

const NUCLEON_MASS = 0.9389;
/** Times are shifted by the passage of the radius and so many skins, which puts every parton inside the light cone. */
const SHIFT_SKINS = 5;

export const NUCLEAR_INFO = ['impact', 'participants', 'eccentricity_2'];

interface NuclearStart {
  readonly collision: NuclearCollision;
  readonly minijets: MinijetSettings;
  /** σ_jet times the test particles, in fm². */
  readonly sigma: number;
  readonly gluonsOnly: boolean;
  readonly formation: boolean;
}

export function createNuclearStart({
  collision,
  minijets: settings,
  sigma,
  gluonsOnly,
  formation,
}: NuclearStart): Start {
  const { shapes, sqrtS, impact, nucleonSigma } = collision;
  const [nuclei, minijets] = [shapes.map((shape) => new TurnedNucleus(shape)), new Minijets(settings)];
  const [[first, second], densities] = [nuclei, nuclei.map((own) => own.centralDensity())];
  const [deformed, { reach }] = [nuclei.filter((own) => own.isDeformed), second.envelope];
  const edge = Math.max(...shapes.map((shape) => longestRadius(shape) + SHIFT_SKINS * shape.skin));
  const contraction = (2 * NUCLEON_MASS) / sqrtS;
  // Candidates are a Poisson process over the first nucleus and a line through the second, whose density thins them out.
  const candidates = sigma * first.shape.nucleons * (densities[0] / first.envelope.density) * densities[1] * 2 * reach;
  const [place, x, p] = [new Float64Array(4), new Float64Array(4), new Float64Array(4)];
  return (random, emit, counters) => {
    const b = Math.sqrt(impact[0] ** 2 + random.next() * (impact[1] ** 2 - impact[0] ** 2));
    for (const nucleus of deformed) nucleus.turn(random);
    const moments = { count: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 };
    for (let done = exponential(random); done < candidates; done += exponential(random)) {
      drawMomentum(random, first.envelope.drawRadius(random), 2 * random.next() - 1, place, 0);
      const depth = reach * (2 * random.next() - 1);
      if (random.next() >= second.profile(place[1] + b, place[2], depth)) continue;
      if (!first.keeps(random, place[1], place[2], place[3])) continue;
      // The rare point ahead of the edge is mirrored, at the same density.
      const [z1, z2] = [place[3] < edge ? place[3] : -place[3], depth > -edge ? depth : -depth];
      const [across, up] = [place[1] + b / 2, place[2]];
      moments.count++;
      moments.x += across;
      moments.y += up;
      moments.xx += across * across;
      moments.yy += up * up;
      moments.xy += across * up;
      minijets.draw(random);
      for (let k = 0; k < 2; k++) {
        if (gluonsOnly && minijets.ids[k] !== GLUON) continue;
        for (let mu = 0; mu < 4; mu++) p[mu] = minijets.p[4 * k + mu];
        [x[0], x[1], x[2], x[3]] = [contraction * (edge + (z2 - z1) / 2), across, up, (contraction * (z1 + z2)) / 2];
        if (formation) moveFreely(x, p, 0, (HBAR_C * p[0]) / (p[1] * p[1] + p[2] * p[2]));
        emit(minijets.ids[k], x, p);
      }
    }
    minijets.report(counters);
    const central = (product: number, one: number, other: number): number => product - (one * other) / moments.count;
    const [xx, yy, xy] = [
      central(moments.xx, moments.x, moments.x),
      central(moments.yy, moments.y, moments.y),
      central(moments.xy, moments.x, moments.y),
    ];
    const wounded =
      deformed.length > 0
        ? turnedParticipants(nuclei, densities, b, nucleonSigma)
        : participants([first.envelope, second.envelope], b, nucleonSigma);
    return [b, wounded, moments.count > 1 ? Math.hypot(yy - xx, 2 * xy) / (xx + yy) : 0];
  };
}
