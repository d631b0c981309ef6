import { InputError } from '../../core/errors.js';
import { writeLhapdfSet } from '../../formats/lhapdf/write.js';
import { OutputFolder } from '../../formats/output-folder.js';
import { writeTmdSet } from '../../formats/tmdlib/write.js';
import type { SetProducts } from '../card/subject.js';
import type { Job } from './job.js';

export interface SetOptions {
  /** A folder for the collinear result, as an LHAPDF set of the folder's name. */
  readonly lhapdf?: string;
  /** A folder for the TMD grid, as a TMDlib set. */
  readonly tmdlib?: string;
}

/** Opens the folders, does the run's `work`, and then makes and writes the sets. */
export async function withSets<T>(
  plan: SetProducts,
  { lhapdf, tmdlib }: SetOptions,
  job: Job,
  work: () => Promise<T>,
  dryRun = false,
): Promise<T> {
  if (lhapdf !== undefined && !plan.lhapdf)
    throw new InputError('--lhapdf: this card gives no collinear densities of a hadron.');
  if (tmdlib !== undefined && !plan.tmdlib)
    throw new InputError('--tmdlib: only a card with BLOCK TMD gives a TMD grid.');
  if (lhapdf !== undefined && lhapdf === tmdlib) throw new InputError(`${lhapdf}: named as an output twice.`);
  const folders: (OutputFolder | undefined)[] = [];
  try {
    for (const path of [lhapdf, tmdlib])
      folders.push(path === undefined ? undefined : new OutputFolder(path, job.force));
    const result = await work();
    if (dryRun) return result;
    const [collinear, transverse] = folders;
    if (collinear && plan.lhapdf) writeLhapdfSet(collinear, await plan.lhapdf());
    if (transverse && plan.tmdlib) writeTmdSet(transverse, await plan.tmdlib());
    for (const folder of folders) folder?.commit();
    return result;
  } finally {
    for (const folder of folders) folder?.discard();
  }
}
