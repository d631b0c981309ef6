import { withPositions } from '../../core/batch-operations.js';
import { packageVersion } from '../../core/build.js';
import { count } from '../../core/counters.js';
import { type Particles, STATUS } from '../../core/event-batch.js';
import { quantumNumbers } from '../../core/pdg-codes.js';
import { countWhere, type Encoder, loseColumns, loseFields, type StreamFormat } from '../events/encoder.js';
import { type EventHeader, unitOf } from '../events/header.js';
import { TextWriter } from '../text/text-writer.js';

function createEncoder(header: EventHeader): Encoder {
  const out = new TextWriter();
  const charges = new Map<number, number>();
  return (batch, { firstRow, losses, warnings }) => {
    const particles = withPositions(batch.particles as Particles);
    const { offsets, status, id, m, e, px, py, pz, vt, vx, vy, vz, colour, anticolour } = particles;
    const impact = batch.info?.get('impact');
    let [fractional, coloured, final] = [0, 0, 0];
    for (let row = 0; row < batch.weight.length; row++) {
      const size = countWhere(status.subarray(offsets[row], offsets[row + 1]), (own) => own === STATUS.final);
      out
        .ascii('# event')
        .real(firstRow + row)
        .ascii(' out')
        .integer(size)
        .ascii('\n');
      for (let k = offsets[row], place = 0; k < offsets[row + 1]; k++) {
        if (status[k] !== STATUS.final) continue;
        if (!charges.has(id[k])) charges.set(id[k], (quantumNumbers(id[k])?.threeCharge ?? Number.NaN) / 3);
        const charge = charges.get(id[k]) as number;
        if (!Number.isInteger(charge)) fractional++;
        if (colour[k] !== 0 || anticolour[k] !== 0) coloured++;
        out
          .number(vt?.[k] ?? 0)
          .real(vx?.[k] ?? 0)
          .real(vy?.[k] ?? 0)
          .real(vz?.[k] ?? 0)
          .real(m[k])
          .real(e[k])
          .real(px[k])
          .real(py[k])
          .real(pz[k]);
        out
          .integer(id[k])
          .integer(place++)
          .integer(Number.isInteger(charge) ? charge : 0)
          .ascii('\n');
      }
      final += size;
      // Readers take the impact parameter by its place in this line, so an unknown one is written as −1.
      out
        .ascii('# event')
        .real(firstRow + row)
        .ascii(' end 0 impact')
        .real(impact && impact[row] >= 0 ? impact[row] : -1)
        .ascii(' scattering_projectile_target yes\n');
    }
    count(
      warnings,
      '{} particles have a fractional or unknown charge, for which the column of whole numbers has 0.',
      fractional,
    );
    count(losses, 'particles that are not final', offsets[batch.weight.length] - offsets[0] - final);
    count(losses, 'colour tags', coloured);
    count(
      losses,
      "the events' weights, so that all now count alike",
      countWhere(batch.weight, (weight) => weight !== batch.weight[0]) > 0 ? batch.weight.length : 0,
    );
    if (firstRow === 0) {
      count(losses, 'the cross section', Number(unitOf(header) === 'pb'));
      count(losses, 'the card', Number(header.card !== ''));
    }
    loseColumns(batch, ['weights', 'terms', 'mur', 'muf', 'alphas', 'scale', 'process', 'info'], losses, ['impact']);
    loseFields(particles, ['weight', 'spin', 'lifetime'], losses);
    return { bytes: out.take() };
  };
}

export const OSCAR: StreamFormat = {
  createEncoder,
  // With any other number of lines here, sparkx loses an event.
  opening: () =>
    `#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n# Units: fm fm fm fm GeV GeV GeV GeV GeV none none e\n# partonic-${packageVersion()}\n`,
  closing: () => '',
};
