/** What can be told about a hard process's card before any point is drawn. */
import { BOTTOM } from '../../core/constants.js';
import { located, type Warn } from '../../core/errors.js';
import type { CompiledProcess } from '../amplitudes/process.js';
import { isPartonLabel, PROCESS, type ProcessString } from '../amplitudes/process-string.js';
import type { Card } from '../card/card.js';
import { massOf } from '../model/parameters.js';
import { isParton, particleName } from '../model/particles.js';
import { CUTS, type CutSettings, conditions, leptonPairs } from '../observables/cuts.js';
import { JETS, kindsOf, LEPTONS, PHOTONS } from '../observables/event-view.js';
import { compileScale } from '../observables/scale.js';
import { observable } from '../observables/vocabulary.js';
import { PDF } from '../pdf/blocks.js';
import { GridPdf } from '../pdf/grid-pdf.js';
import { inBeamOrder } from './groups.js';
import { partonColumn } from './luminosity.js';
import { createView } from './point-cuts.js';
import { type HardSetup, scopeOf } from './setup.js';

type Draft = Omit<HardSetup, 'groups'>;

export function checkExpressions(
  card: Card,
  { collision, cuts, mur, muf }: Pick<Draft, 'collision' | 'cuts' | 'mur' | 'muf'>,
  model: CompiledProcess['model'],
): void {
  const view = located(card.where(CUTS, cuts.jet_frame ? 'jet_frame' : 'jets'), () => createView(collision, cuts));
  compileScale(mur, view, scopeOf(collision, { model }));
  compileScale(muf, view, scopeOf(collision, { model }, ['mur']));
  // The `require` lines come first, so a condition's place is also its occurrence.
  for (const [place, [key, text]] of conditions(cuts).entries()) {
    located(card.where(CUTS, key, key === 'require' ? place : 0), () =>
      observable(text, view, scopeOf(collision, { model })),
    );
  }
}

export function warnOfIdleCuts(card: Card, { process, cuts }: Draft, warn: Warn): void {
  const finals = process.subprocesses.map(({ particles }) => particles.slice(2));
  const has = (kind: number): boolean =>
    finals.flat().some((id) => (kindsOf(id, massOf(process.model, id)) >> kind) & 1);
  const needs: [keys: (keyof CutSettings)[], present: boolean, what: string][] = [
    [
      ['jets', 'jet_pt', 'jet_y', 'jet_lab_eta', 'jet_frame', 'jet_scale', 'recombination'],
      has(JETS),
      'massless parton',
    ],
    [['lepton_pt', 'lepton_eta'], has(LEPTONS), 'charged lepton'],
    [['photon_pt', 'photon_eta', 'photon_dr'], has(PHOTONS), 'photon'],
    [['dilepton_mass'], finals.some((final) => leptonPairs(final).length > 0), 'pair of leptons'],
  ];
  for (const [keys, present, what] of needs) {
    const idle = present ? [] : keys.filter((key) => cuts[key] !== undefined);
    if (idle.length > 0)
      warn(`${card.where(CUTS, idle[0])}: no final ${what}, so there is nothing to cut with ${idle.join(', ')}.`);
  }
}

export function checkPartons(card: Card, labels: ProcessString, { process, collision, pdf }: Draft, warn: Warn): void {
  const massive = [1, 2, 3, 4, BOTTOM].filter((quark) => massOf(process.model, quark) > 0);
  if (massive.length > 0 && labels.some(isPartonLabel)) {
    const masses = massive.map((quark) => `MASS ${quark}`).join(', ');
    warn(`${masses} is not zero, which takes ${massive.map(particleName).join(', ')} quarks out of p and j.`);
  }
  if (pdf === undefined) return;
  const grid = new GridPdf(pdf);
  const foreign = collision.find(({ id, isHadron }) => isHadron && Math.abs(id) !== Math.abs(pdf.particle));
  if (foreign)
    throw card.fault(
      PDF,
      'set',
      `${pdf.set} describes the particle ${pdf.particle}, not a beam of ${particleName(foreign.id)}.`,
    );
  const lacking = process.subprocesses.map((subprocess) => {
    return inBeamOrder(subprocess).filter(
      (id, leg) => collision[leg]?.isHadron && isParton(id) && partonColumn(grid, collision[leg].id, id) < 0,
    );
  });
  const names = [...new Set(lacking.flat())].map(particleName).join(', ');
  if (lacking.every((partons) => partons.length > 0))
    throw card.fault(PROCESS, 'generate', `${pdf.set} has no ${names}, so the cross section is zero.`);
  if (names !== '') warn(`${pdf.set} has no ${names}, so subprocesses that start from them contribute nothing.`);
}
