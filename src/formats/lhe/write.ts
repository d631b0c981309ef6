import { FM_PER_MM } from '../../core/constants.js';
import { count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { closesEvent, type EventBatch, eventWords, type Particles, STATUS } from '../../core/event-batch.js';
import {
  alphasPower,
  type EncodeContext,
  type Encoder,
  hasPosition,
  loseColumns,
  loseFields,
} from '../events/encoder.js';
import type { EventHeader } from '../events/header.js';
import { TextWriter } from '../text/text-writer.js';
import { escapeAttribute, isName } from '../text/xml.js';
import type { Init } from './header.js';
import { TO_LHE } from './status.js';

const UNKNOWN = -1;

/** The PDG codes and energies of the first two beam particles of a batch's first row. */
export function beamsOf({ particles }: EventBatch): Pick<Init, 'beams' | 'energies'> | undefined {
  if (particles === undefined || particles.offsets.length < 2) return undefined;
  const { offsets, status, id, e, pz } = particles;
  const found: number[] = [];
  for (let k = offsets[0]; k < offsets[1] && found.length < 2; k++) if (status[k] === STATUS.beam) found.push(k);
  if (found.length < 2) return undefined;
  if (pz[found[0]] < pz[found[1]]) found.reverse();
  return { beams: found.map((k) => id[k]), energies: found.map((k) => e[k]) };
}

/** Chooses the particles of a row that the format can hold. */
class Selection {
  /** Indices into the batch. The incoming ones come first. */
  readonly chosen: number[] = [];
  /** By place in the row from 1: the line in the file, or 0. */
  readonly lines: number[] = [];
  incoming = 0;
  /** False where the history does not fit the accord, and only the ends of the event are written. */
  keepsHistory = true;

  select(particles: Particles, row: number): void {
    const { offsets, status, mother1, mother2, mothers } = particles;
    const { chosen, lines } = this;
    const first = offsets[row];
    const last = offsets[row + 1];
    let fits = true;
    let partons = 0;
    for (let k = first; k < last; k++) {
      if (status[k] === STATUS.incoming) partons++;
      // In a complete event, remnants come from the beams beside the incoming partons.
      else if (partons > 0 && mother1[k] > 0 && status[first + mother1[k] - 1] === STATUS.beam) fits = false;
      fits &&=
        (status[k] === STATUS.final || TO_LHE.has(status[k])) && Math.max(mother1[k], mother2[k]) <= last - first;
      if (mothers)
        fits &&= mothers.offsets[k + 1] - mothers.offsets[k] <= 2 && Math.max(mother1[k], mother2[k]) <= k - first;
    }
    this.keepsHistory = fits && partons <= 2;
    const entering = this.keepsHistory && partons > 0 ? STATUS.incoming : STATUS.beam;
    chosen.length = 0;
    for (let k = first; k < last && chosen.length < 2; k++) if (status[k] === entering) chosen.push(k);
    this.incoming = chosen.length;
    for (let k = first; k < last; k++) {
      const isInner = status[k] !== STATUS.beam && status[k] !== entering;
      if (this.keepsHistory ? isInner : status[k] === STATUS.final) chosen.push(k);
    }
    for (let place = 0; place <= last - first; place++) lines[place] = 0;
    for (let line = 0; line < chosen.length; line++) lines[chosen[line] - first + 1] = line + 1;
  }
}

function writeParticles(
  out: TextWriter,
  particles: Particles,
  { chosen, lines, incoming, keepsHistory }: Selection,
): void {
  const { id, status, mother1, mother2, colour, anticolour, px, py, pz, e, m, lifetime, spin } = particles;
  for (let line = 0; line < chosen.length; line++) {
    const k = chosen[line];
    out.digits(id[k]);
    if (line < incoming) out.ascii(' -1 0 0');
    else if (keepsHistory)
      out
        .integer(TO_LHE.get(status[k]) as number)
        .integer(lines[mother1[k]] ?? 0)
        .integer(lines[mother2[k]] ?? 0);
    else
      out
        .integer(1)
        .integer(Math.min(incoming, 1))
        .integer(incoming > 1 ? 2 : 0);
    out.integer(colour[k]).integer(anticolour[k]).real(px[k]).real(py[k]).real(pz[k]).real(e[k]).real(m[k]);
    out
      .real(lifetime ? lifetime[k] / FM_PER_MM : 0)
      .real(spin ? spin[k] : 9)
      .ascii('\n');
  }
}

function countLosses(particles: Particles, row: number, { chosen, lines }: Selection, { losses }: EncodeContext): void {
  const { offsets, status, lifetime, mother1 } = particles;
  let left = 0;
  let beams = 0;
  let displaced = 0;
  for (let k = offsets[row]; k < offsets[row + 1]; k++)
    if (lines[k - offsets[row] + 1] === 0 && (status[k] !== STATUS.beam || ++beams > 2)) left++;
  count(losses, 'particles of the history, where only beams and final particles fit', left);
  if (particles.vt === undefined) return;
  // A decay's point follows from the lifetimes before it.
  const follows = (k: number): boolean => {
    const mother = offsets[row] + mother1[k] - 1;
    return lifetime !== undefined && lines[mother1[k]] > 0 && (lifetime[mother] > 0 || hasPosition(particles, mother));
  };
  for (const k of chosen) if (hasPosition(particles, k) && !follows(k)) displaced++;
  count(losses, 'production points', displaced);
}

export interface LheSettings {
  readonly header: EventHeader;
  /** For rows that have none of their own. */
  readonly alphaQed?: number;
  /** Version 1 has no attributes, scales or groups, and the header must name no weights. */
  readonly isOldDialect: boolean;
}

export function createLheEncoder({ header, alphaQed = UNKNOWN, isOldDialect }: LheSettings): Encoder {
  const out = new TextWriter();
  const selection = new Selection();
  const weightTags = header.weights.map(({ name }) => `<wgt id="${escapeAttribute(name)}">`);
  const attributeNames = header.infoNames.filter(
    (name) => !isOldDialect && name !== 'alphaqed' && name !== 'trials' && isName(name),
  );
  const known = (value: number | undefined, otherwise = UNKNOWN): number =>
    value === undefined || Number.isNaN(value) ? otherwise : value;

  return (batch, context) => {
    const particles = batch.particles as Particles;
    const words = eventWords(batch.event);
    const weights = header.weights.map(({ name }) => batch.weights?.get(name) as Float64Array);
    const attributes = attributeNames.map((name) => batch.info?.get(name));
    const alphas = batch.info?.get('alphaqed');
    for (let row = 0, groupEnd = -1; row < batch.weight.length; row++) {
      if (row > groupEnd && !closesEvent(words, row)) {
        if (isOldDialect)
          throw new InputError(
            'version 1 of LHE has no groups, without which NLO events have wrong errors. Write version 3.',
          );
        for (groupEnd = row; !closesEvent(words, groupEnd); ) groupEnd++;
        out.ascii(`<eventgroup nreal="1" ncounter="${groupEnd - row}">\n`);
      }
      out.ascii('<event');
      for (let k = 0; k < attributes.length; k++) {
        const value = attributes[k]?.[row] ?? Number.NaN;
        if (Number.isFinite(value)) out.ascii(' ').ascii(attributeNames[k]).ascii('="').number(value).ascii('"');
      }
      const power = isOldDialect || attributeNames.includes('alphas_power') ? Number.NaN : alphasPower(batch, row);
      if (!Number.isNaN(power)) out.ascii(' alphas_power="').digits(power).ascii('"');
      selection.select(particles, row);
      const scale = known(batch.scale?.[row]);
      out
        .ascii('>\n')
        .digits(selection.chosen.length)
        .integer(batch.process?.[row] ?? 1)
        .real(batch.weight[row])
        .real(scale);
      out.real(known(alphas?.[row], alphaQed)).real(known(batch.alphas?.[row])).ascii('\n');
      writeParticles(out, particles, selection);
      countLosses(particles, row, selection, context);
      if (weights.length > 0) {
        out.ascii('<rwgt>\n');
        for (let k = 0; k < weights.length; k++) out.text(weightTags[k]).number(weights[k][row]).ascii('</wgt>\n');
        out.ascii('</rwgt>\n');
      }
      const mur = known(batch.mur?.[row], scale);
      const muf = known(batch.muf?.[row], scale);
      const hasScales = mur !== scale || muf !== scale;
      if (hasScales && isOldDialect) count(context.losses, 'mur and muf', 1);
      else if (hasScales)
        out
          .ascii('<scales muf="')
          .number(muf)
          .ascii('" mur="')
          .number(mur)
          .ascii('" mups="')
          .number(scale)
          .ascii('"></scales>\n');
      out.ascii(row === groupEnd ? '</event>\n</eventgroup>\n' : '</event>\n');
    }
    loseColumns(batch, ['terms', 'info'], context.losses, [...attributeNames, 'alphaqed']);
    loseFields(particles, ['weight'], context.losses);
    return { bytes: out.take() };
  };
}
