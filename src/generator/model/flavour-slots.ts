import { GLUON } from '../../core/constants.js';

/** Parton densities are held in slots: t̄ ... d̄, g, d ... t. */
export const FLAVOUR_SLOTS = 13;
export const GLUON_SLOT = 6;

export function flavourSlot(id: number): number {
  return id === GLUON ? GLUON_SLOT : id + GLUON_SLOT;
}

export function slotFlavour(slot: number): number {
  return slot === GLUON_SLOT ? GLUON : slot - GLUON_SLOT;
}

/** The PDG codes of the gluon and of `flavours` quarks and antiquarks, in slot order. */
export function partonsUpTo(flavours: number): number[] {
  return Array.from({ length: 2 * flavours + 1 }, (_, k) => slotFlavour(GLUON_SLOT - flavours + k));
}

/** The partons of a table: five flavours always, and the top quark where it is active. */
export function tabulatedPartons(activeFlavours: number): number[] {
  return partonsUpTo(Math.max(5, activeFlavours));
}
