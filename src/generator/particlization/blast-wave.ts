/** The blast wave of Retière and Lisa, Phys. Rev. C 70 (2004) 044907, with a sharp edge. */
import { CELL, type Surface, SurfaceBuilder } from '../../formats/surface/cells.js';
import type { Settings } from '../card/schema.js';
import type { BLASTWAVE } from './blocks.js';

export function blastWave({
  tau,
  radius,
  aspect,
  flow,
  flow2,
  temperature,
  mu_b: mu,
  shear,
  bulk,
  wall,
  rings,
}: Settings<typeof BLASTWAVE>): Surface {
  const builder = new SurfaceBuilder(true);
  const { cell } = builder;
  const [wide, high, sectors] = [radius / Math.sqrt(aspect), radius * Math.sqrt(aspect), 2 * rings];
  const add = (time: number, share: number, angle: number, element: readonly number[]): void => {
    const direction = Math.atan2(wide * Math.sin(angle), high * Math.cos(angle));
    const speed = Math.sinh(share * flow * (1 + flow2 * Math.cos(2 * direction)));
    const [ux, uy] = [speed * Math.cos(direction), speed * Math.sin(direction)];
    cell.fill(0).set([time, share * wide * Math.cos(angle), share * high * Math.sin(angle), 0, ux, uy]);
    cell.set(element, CELL.sigma);
    cell.set([temperature, mu], CELL.temperature);
    cell.set(
      [1 + ux * ux, ux * uy, 0, 1 + uy * uy].map((part) => (-shear / 2) * part),
      CELL.shear,
    );
    cell[CELL.bulk] = bulk;
    cell.fill(Number.NaN, CELL.energy);
    builder.add();
  };
  const turn = (2 * Math.PI) / sectors;
  for (let ring = 0; ring < rings; ring++)
    for (let sector = 0; sector < sectors; sector++) {
      const [share, angle] = [(ring + 0.5) / rings, turn * (sector + 0.5)];
      add(tau, share, angle, [(tau * radius * radius * share * turn) / rings]);
      if (wall === undefined) continue;
      const time = wall + share * (tau - wall);
      const area = (time * turn * (tau - wall)) / rings;
      add(time, 1, angle, [0, area * high * Math.cos(angle), area * wide * Math.sin(angle)]);
    }
  return builder.finish();
}
