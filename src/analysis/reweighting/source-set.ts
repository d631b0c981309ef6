import { InputError, located } from '../../core/errors.js';
import type { Origin } from '../../formats/events/header.js';
import { findLhapdfId } from '../../formats/lhapdf/locate.js';
import type { PdfData } from '../../generator/pdf/grid-pdf.js';
import { locateSet, openSet, splitSetReference } from '../../generator/pdf/sets.js';
import type { Job } from '../../generator/run/job.js';

/** The LHAPDF ids of the published fits that the built-in sets evolve. */
const BUILT_IN_IDS = new Map([
  [21000, 'mstw2008-lo'],
  [21100, 'mstw2008-nlo'],
]);

/** The PDF that another program made its events with: the one that the user names, or that of PDFSUP. */
export async function sourceSet(
  name: string,
  { pdfIds = [] }: Origin,
  named: string | undefined,
  job: Job,
): Promise<PdfData> {
  const ids = [...new Set(pdfIds.slice(2).filter((id) => id > 0))];
  if (named === undefined && ids.length > 1)
    throw new InputError(
      `${name}: its beams have different PDFs (${ids.join(', ')}), which reweighting does not support.`,
    );
  const builtIn = BUILT_IN_IDS.get(ids[0]);
  const reference =
    named === undefined
      ? (findLhapdfId(ids[0]) ?? (builtIn && { location: builtIn, member: 0 }))
      : splitSetReference(named);
  if (!reference) {
    const cause =
      ids.length === 0
        ? 'does not say which PDF it was made with'
        : `was made with the PDF of LHAPDF id ${ids[0]}, which is not on LHAPDF_DATA_PATH`;
    throw new InputError(`${name}: ${cause}. Reweighting divides by that PDF: name it with --source-pdf SET.`);
  }
  if (reference.member === 'all') throw new InputError('--source-pdf: name one member.');
  const set = await openSet(
    located('--source-pdf', () => locateSet(reference.location, '.')),
    job.warn,
  );
  const { data } = await set.member(reference.member);
  job.observer.note?.('source', `${name} is taken to be made with ${set.name} member ${reference.member}`);
  return data;
}
