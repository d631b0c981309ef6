import { InputError, isInputError } from '../../core/errors.js';
import type { Tables } from '../../core/table.js';
import type { InputRecord } from '../../formats/events/header.js';
import { Input } from '../../formats/input.js';
import { inputRecord } from '../../formats/input-record.js';
import { CELL, CELL_SIZE, type Surface, SurfaceBuilder } from '../../formats/surface/cells.js';
import { guessFormat, readSurface } from '../../formats/surface/read.js';
import type { Card } from '../card/card.js';
import type { RunContext } from '../card/subject.js';
import { HYDRO } from '../hydro/block.js';
import { readHydro } from '../hydro/from-card.js';
import { evolveFluid } from '../hydro/subject.js';
import { blastWave } from './blast-wave.js';
import { BLASTWAVE, PARTICLIZATION, SURFACE } from './blocks.js';

/** What the cells have between them. */
export interface SurfaceTraits {
  /** Whether T, μ_B, μ_S and μ_Q differ among them; and whether each of the three μ is anywhere other than zero. */
  readonly varies: readonly boolean[];
  readonly hasPotential: readonly boolean[];
  readonly hasDiffusion: boolean;
  readonly hasEnergy: boolean;
  readonly hasDepth: boolean;
}

const WATCHED = Int32Array.of(
  CELL.eta,
  CELL.u + 2,
  CELL.sigma + 3,
  ...[0, 1, 2, 3].map((k) => CELL.temperature + k),
  ...[0, 1, 2].map((k) => CELL.diffusion + k),
);

function markChanges(cells: Float64Array, first: Float64Array, varies: Uint8Array): void {
  for (let at = 0; at < cells.length; at += CELL_SIZE)
    for (let k = 0; k < WATCHED.length; k++) if (cells[at + WATCHED[k]] !== first[WATCHED[k]]) varies[WATCHED[k]] = 1;
}

export function traitsOf({ blocks }: Surface): SurfaceTraits {
  const [[first], varies] = [blocks, new Uint8Array(CELL_SIZE)];
  for (const cells of blocks) markChanges(cells, first, varies);
  const has = (k: number): boolean => varies[k] > 0 || first[k] !== 0;
  return {
    varies: [0, 1, 2, 3].map((k) => varies[CELL.temperature + k] > 0),
    hasPotential: [0, 1, 2].map((k) => has(CELL.mu + k)),
    hasDiffusion: [0, 1, 2].some((k) => has(CELL.diffusion + k)),
    hasEnergy: first[CELL.energy] > 0,
    hasDepth: varies[CELL.eta] > 0 || has(CELL.u + 2) || has(CELL.sigma + 3),
  };
}

/** A key that both blocks have. */
function either<Key extends 'temperature' | 'boost_invariant'>(
  card: Card,
  key: Key,
): (typeof SURFACE.keys)[Key]['fallback'] {
  const [own, other] = [card.read(SURFACE)[key], card.read(PARTICLIZATION)[key]];
  if (own !== undefined && other !== undefined && own !== other)
    throw card.fault(PARTICLIZATION, key, `BLOCK SURFACE has another ${key}.`);
  return own ?? other;
}

async function fromFiles(
  card: Card,
  { warn, status, atEnd }: RunContext,
): Promise<{ surface: Surface; inputs: InputRecord[] }> {
  const { file: paths, format: given, last_column: lastColumn } = card.read(SURFACE);
  if (paths.length === 0) throw card.fault(SURFACE, undefined, 'BLOCK SURFACE needs the key "file".');
  const twice = paths.findIndex((path, k) => paths.indexOf(path) < k);
  if (twice >= 0)
    throw new InputError(
      `${card.where(SURFACE, 'file', twice)}: this file is named twice, which would double its hadrons.`,
    );
  const [temperature, isFlat] = [either(card, 'temperature'), either(card, 'boost_invariant')];
  const within = <T>(k: number, work: () => Promise<T>): Promise<T> =>
    work().catch((error: unknown) => {
      throw isInputError(error) ? new InputError(`${card.where(SURFACE, 'file', k)}: ${error.message}`) : error;
    });
  const files = await Promise.all(paths.map((path, k) => within(k, async () => new Input(path))));
  for (const file of files) atEnd(() => file.close());
  const format = given ?? (await within(0, () => guessFormat(files.find(({ size }) => size > 0) ?? files[0])));
  const isBoostInvariant = isFlat ?? format.startsWith('osu');
  if (!isBoostInvariant && format.startsWith('osu'))
    throw card.fault(SURFACE, 'format', `the format ${format} is always boost invariant.`);
  card.settle(SURFACE, 'format', format);
  card.settle(SURFACE, 'boost_invariant', isBoostInvariant);
  const builder = new SurfaceBuilder(isBoostInvariant);
  status('reading the surface');
  for (const [k, file] of files.entries())
    await within(k, () => readSurface(file, { format, temperature, lastColumn }, builder));
  if (builder.cells === 0) throw card.fault(SURFACE, 'file', `${paths.join(', ')}: the surface has no cell.`);
  if (builder.tilted > 0)
    warn(
      `The surface is said to be boost invariant, but ${builder.tilted} of its ${builder.cells} cells flow in eta. That flow is dropped; is it a surface in 3+1 dimensions?`,
    );
  return {
    surface: builder.finish(),
    inputs: await Promise.all(files.filter(({ wasPipe }) => !wasPipe).map(({ path }) => inputRecord(path))),
  };
}

async function fromFluid(card: Card, context: RunContext): Promise<{ surface: Surface; inputs: []; tables: Tables }> {
  const given = (['temperature', 'boost_invariant'] as const).find((key) => card.gives(PARTICLIZATION, key));
  if (given) throw card.fault(PARTICLIZATION, given, `BLOCK HYDRO decides ${given} for its own surface.`);
  const { surface, tables } = evolveFluid(await readHydro(card, context, true), context);
  if (!surface?.cells)
    throw card.fault(HYDRO, 'switching', 'no fluid cools through the switching temperature, so there is no surface.');
  return { surface, inputs: [], tables };
}

export async function surfaceOf(
  card: Card,
  context: RunContext,
): Promise<{ surface: Surface; inputs: readonly InputRecord[]; tables?: Tables }> {
  if (card.has(SURFACE)) return fromFiles(card, context);
  if (card.has(HYDRO)) return fromFluid(card, context);
  if (!card.has(BLASTWAVE))
    throw card.fault(
      PARTICLIZATION,
      undefined,
      'BLOCK PARTICLIZATION needs a surface: BLOCK SURFACE, BLASTWAVE or HYDRO.',
    );
  const [keys, { temperature, boost_invariant: isFlat }] = [card.read(BLASTWAVE), card.read(PARTICLIZATION)];
  if (isFlat === false) throw card.fault(PARTICLIZATION, 'boost_invariant', 'a blast wave is always boost invariant.');
  if (keys.wall !== undefined && keys.wall >= keys.tau)
    throw card.fault(BLASTWAVE, 'wall', `the wall must start before tau = ${keys.tau} fm.`);
  return { surface: blastWave({ ...keys, temperature: temperature ?? keys.temperature }), inputs: [] };
}
