/** What the switches and the troubled cells do to the energy, as tables and in words. */
import { type Tables, tableOf } from '../../core/table.js';
import type { RunContext } from '../card/subject.js';
import { TROUBLES } from './emitter.js';
import type { EmissionModel } from './model.js';
import { FLUX_SIZE, type Survey } from './survey.js';

/** The energy densities of the gas and of the file may differ by this share before it is said. */
const ENERGY_TOLERANCE = 0.05;
const QUANTITIES = ['energy', 'px', 'py', 'pz', 'baryons'];

const FATES: Record<(typeof TROUBLES)[number], string> = {
  inward: 'have the fluid flowing in, and are skipped (skip_inward)',
  cold: 'are colder than 20 MeV, and are skipped',
  broken: 'are too viscous for the modified distribution, and take its linear form',
  clamped: 'have a bulk pressure that PTB cannot give, and take the nearest that it can',
  clipped: 'have a correction that is clipped for hadrons of 1 GeV',
};

/** `added` is what `audit` gives. */
export function reportBalance(
  { surface, flux, df }: EmissionModel,
  survey: Survey,
  added: Float64Array,
  { note, warn }: RunContext,
): Tables {
  const { counts, latest, fluxes, gasEnergy, fileEnergy } = survey;
  const unit = surface.isBoostInvariant ? 'GeV in a unit of rapidity' : 'GeV';
  const share = (energy: number): string =>
    fluxes[0] === 0 ? '' : ` (${Number(((100 * energy) / fluxes[0]).toPrecision(2))}%)`;
  const spelt = (energy: number): string => `${Number(energy.toPrecision(3))} GeV${share(energy)}`;
  note(
    'surface',
    `${surface.cells} cells in ${surface.isBoostInvariant ? 2 : 3}+1 dimensions, with ${Number(fluxes[0].toPrecision(5))} ${unit}`,
  );
  note(
    'correction',
    `${df}; flux ${flux} adds ${spelt(added[0])}${added[FLUX_SIZE] === 0 ? '' : `, and clipping ${spelt(added[FLUX_SIZE])}`}`,
  );
  for (const [k, trouble] of TROUBLES.entries())
    if (counts[k + 1] > 0)
      warn(
        `${counts[k + 1]} of ${surface.cells} cells ${FATES[trouble]}. They carry ${spelt(fluxes[FLUX_SIZE * (k + 1)])}, and the last is at tau = ${Number(latest[k + 1].toPrecision(4))} fm.`,
      );
  if (Math.abs(gasEnergy / fileEnergy - 1) > ENERGY_TOLERANCE)
    warn(
      `The hadrons have ${(gasEnergy / fileEnergy).toPrecision(3)} times the surface's energy density, so energy is not conserved. Use the HADRONS list of the equation of state, and check the temperature.`,
    );
  const byCells = (value: (row: number) => number): Record<string, number> =>
    Object.fromEntries(['all', ...TROUBLES].map((name, row) => [name, value(row)]));
  const parts = {
    surface: fluxes,
    inward: fluxes.subarray(FLUX_SIZE).map((value) => 0 - value),
    flux: added,
    clip: added.subarray(FLUX_SIZE),
  };
  const prefixed = (prefix: string, row: Record<string, number>): [string, number][] =>
    Object.entries(row).map(([name, value]) => [`${name}${prefix}`, value]);
  return {
    cells: tableOf([
      Object.fromEntries([
        ...prefixed(
          '',
          byCells((row) => counts[row]),
        ),
        ...prefixed(
          '_energy',
          byCells((row) => fluxes[FLUX_SIZE * row]),
        ),
        ['broken_last_tau', latest[1 + TROUBLES.indexOf('broken')]],
      ]),
    ]),
    balance: tableOf(
      QUANTITIES.map((_, quantity) => ({
        quantity,
        ...Object.fromEntries(Object.entries(parts).map(([name, values]) => [name, values[quantity]])),
      })),
    ),
  };
}
