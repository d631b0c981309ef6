/** The record of an event starts with the beams, which a Les Houches file keeps in <init>. */
import { STATUS } from '../../core/event-batch.js';
import type { ParticleList } from '../../core/particle-list.js';
import type { Init } from './header.js';

/** A hadron beam with no more energy than this, in GeV, is a target at rest. */
const NUCLEON_AT_REST = 0.94;

/** Returns how many were added: none if <init> lacks them. */
export function addBeams(list: ParticleList, { beams, energies }: Init): number {
  if (beams[0] === 0 || beams[1] === 0 || !(energies[0] > 0 && energies[1] >= 0)) return 0;
  for (let side = 0; side < 2; side++) {
    const k = list.add();
    const isAtRest = Math.abs(beams[side]) > 100 && energies[side] <= NUCLEON_AT_REST;
    list.id[k] = beams[side];
    list.status[k] = STATUS.beam;
    list.px[k] = list.py[k] = 0;
    list.pz[k] = isAtRest ? 0 : (1 - 2 * side) * energies[side];
    list.e[k] = energies[side];
    list.m[k] = isAtRest ? energies[side] : 0;
  }
  return 2;
}

export function attachToBeam(list: ParticleList, k: number): void {
  const first = list.rowStart + 2;
  // The first takes the beam that it moves along, and the second takes the other.
  const side = k === first ? Number(list.pz[k] < 0) : 2 - list.mother1[first];
  const beam = list.rowStart + (side & 1);
  list.mother1[k] = (side & 1) + 1;
  if (list.id[k] !== list.id[beam] || list.e[k] !== list.e[beam]) return;
  list.pz[beam] = list.pz[k];
  list.m[beam] = list.m[k];
}
