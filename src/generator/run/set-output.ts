import { InputError, located } from '../../core/errors.js';
import { writeLhapdfSet } from '../../formats/lhapdf/write.js';
import { OutputFile } from '../../formats/output-file.js';
import { OutputFolder } from '../../formats/output-folder.js';
import { WRITTEN_SURFACES, writeSurface } from '../../formats/surface/write.js';
import { writeTmdSet } from '../../formats/tmdlib/write.js';
import type { SetProducts } from '../card/subject.js';
import { choice } from '../card/values.js';
import type { Job } from './job.js';

export interface SetOptions {
  /** A folder for the collinear result, as an LHAPDF set of the folder's name. */
  readonly lhapdf?: string;
  /** A folder for the TMD grid, as a TMDlib set. */
  readonly tmdlib?: string;
  /** A file for the surface of the first fluid, and its format: by default `music-text`. */
  readonly surface?: string;
  readonly surfaceFormat?: string;
}

/** Opens the folders, does the run's `work`, and then makes and writes the sets. */
export async function withSets<T>(
  plan: SetProducts,
  { lhapdf, tmdlib, surface, surfaceFormat }: SetOptions,
  job: Job,
  work: () => Promise<T>,
  dryRun = false,
): Promise<T> {
  if (lhapdf !== undefined && !plan.lhapdf)
    throw new InputError('--lhapdf: this card gives no collinear densities of a hadron.');
  if (tmdlib !== undefined && !plan.tmdlib)
    throw new InputError('--tmdlib: only a card with BLOCK TMD gives a TMD grid.');
  if (lhapdf !== undefined && lhapdf === tmdlib) throw new InputError(`${lhapdf}: named as an output twice.`);
  if (surface !== undefined && !plan.surface)
    throw new InputError(
      '--surface: only BLOCK HYDRO makes one, from spots or nuclei in Milne coordinates, and with no hard process.',
    );
  if (surfaceFormat !== undefined && surface === undefined) throw new InputError('--surface-format needs --surface.');
  const format = located('--surface-format', () => choice(WRITTEN_SURFACES).parse([surfaceFormat ?? 'music-text'], ''));
  const file = surface === undefined ? undefined : new OutputFile(surface, job.force);
  const folders: (OutputFolder | undefined)[] = [];
  try {
    for (const path of [lhapdf, tmdlib])
      folders.push(path === undefined ? undefined : new OutputFolder(path, job.force));
    const result = await work();
    if (dryRun) return result;
    const [collinear, transverse] = folders;
    if (collinear && plan.lhapdf) writeLhapdfSet(collinear, await plan.lhapdf());
    if (transverse && plan.tmdlib) writeTmdSet(transverse, await plan.tmdlib());
    if (file && plan.surface) writeSurface(file, await plan.surface(), format);
    for (const output of [...folders, file]) output?.commit();
    return result;
  } finally {
    for (const output of [...folders, file]) output?.discard();
  }
}
