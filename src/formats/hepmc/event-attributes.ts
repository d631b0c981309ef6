/** HepMC's attributes of an event, to and from the numbers of a row. */
import type { EventBatch } from '../../core/event-batch.js';
import { alphasPower } from '../events/encoder.js';

/** HepMC's names for what the record names otherwise. */
export const RENAMED = new Map(
  Object.entries({ alphaQCD: 'alphas', alphaQED: 'alphaqed', event_scale: 'scale', signal_process_id: 'process' }),
);

/** GenPdfInfo, as fields of `info`. */
export const PDF_FIELDS = [
  'pdf_id1',
  'pdf_id2',
  'pdf_x1',
  'pdf_x2',
  'pdf_scale',
  'pdf_xf1',
  'pdf_xf2',
  'pdf_set1',
  'pdf_set2',
];

/** GenHeavyIon v0. HepMC2 has the first thirteen. The impact parameter is in fm, and the cross section in mb. */
export const ION_FIELDS =
  `ncoll_hard npart_projectile npart_target ncoll spectator_neutrons spectator_protons n_nwounded nwounded_n
  nwounded_nwounded impact plane_angle eccentricity sigma_nn centrality projectile_spectator_neutrons target_spectator_neutrons
  projectile_spectator_protons target_spectator_protons`.split(/\s+/);
/** v1 lacks three of them, and has a centrality estimate of the user's. */
export const ION_FIELDS_V1 = ION_FIELDS.filter((name) => !/^(spectator_|eccentricity)/.test(name)).flatMap((name) =>
  name === 'centrality' ? [name, 'user_centrality'] : [name],
);

/** The numbers of GenPdfInfo for each row; none for a row that has no two incoming partons. */
export function pdfNumbers(batch: EventBatch): (row: number) => number[] | undefined {
  const { terms, muf, info } = batch;
  const columns = PDF_FIELDS.map((name) => info?.get(name));
  return (row) => {
    if (Number.isFinite(columns[0]?.[row])) return columns.map((column) => column?.[row] || 0);
    if (!terms || !muf || Number.isNaN(alphasPower(batch, row))) return undefined;
    const at = terms.offsets[row];
    return [terms.id1[at], terms.id2[at], terms.x1[at], terms.x2[at], muf[row], 0, 0, 0, 0];
  };
}

/** The numbers of GenHeavyIon for each row, with −1 for an unknown one; none for a row that has none of them. */
export function ionNumbers({ info }: EventBatch): (row: number) => number[] | undefined {
  const columns = ION_FIELDS.map((name) => info?.get(name));
  if (columns.every((column) => column === undefined)) return () => undefined;
  return (row) => {
    const values = columns.map((column) => column?.[row] ?? Number.NaN);
    return values.every(Number.isNaN) ? undefined : values.map((value) => (Number.isNaN(value) ? -1 : value));
  };
}

/** The columns that become attributes of one number each, under HepMC's names. */
export function plainAttributes(batch: EventBatch): [name: string, values: ArrayLike<number>][] {
  const hepmcNames = new Map([...RENAMED].map(([theirs, ours]) => [ours, theirs]));
  const power = batch.terms && Float64Array.from(batch.weight, (_, row) => alphasPower(batch, row));
  const { alphas, scale, process, mur, muf } = batch;
  const info = [...(batch.info ?? [])].filter(([name]) => !PDF_FIELDS.includes(name) && !ION_FIELDS.includes(name));
  const own = Object.entries({ alphas, scale, process, mur, muf, alphas_power: power });
  const named = [
    ...own.map(([name, values]) => [hepmcNames.get(name) ?? name, values] as const),
    // A field of `info` that is named like a column must not be taken for it.
    ...info.map(
      ([name, values]) =>
        [
          name === 'alphaqed' ? 'alphaQED' : hepmcNames.has(name) ? `info.${name}` : name.replace(/[^!-~]|\\/g, '_'),
          values,
        ] as const,
    ),
  ];
  return [
    ...new Map(named.flatMap(([name, values]): [string, ArrayLike<number>][] => (values ? [[name, values]] : []))),
  ];
}
