import { join } from 'node:path';
import { scratch } from './harness.js';

/** An OSCAR file, from the [t, x, y, z, px, py, pz, id, mass] of each event. */
export function oscar(...events) {
  const blocks = events.map((particles, event) => {
    const lines = particles.map(([t, x, y, z, px, py, pz, id = 21, m = 0], k) =>
      [t, x, y, z, m, Math.hypot(px, py, pz, m), px, py, pz, id, k, 0].join(' '),
    );
    return `# event ${event} out ${lines.length}\n${lines.join('\n')}\n# event ${event} end 0 impact 0.000 scattering_projectile_target no\n`;
  });
  const header =
    '#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n# Units: fm fm fm fm GeV GeV GeV GeV GeV none none e\n# test';
  return join(scratch({ 'in.oscar': `${header}\n${blocks.join('')}` }), 'in.oscar');
}
