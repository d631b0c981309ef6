import { defineBlock, optional, withDefault } from '../card/schema.js';
import { list, POSITIVE, real, SWITCH, word } from '../card/values.js';
import { parseAnyParticle } from '../model/particles.js';

export const DECAYS = defineBlock({
  name: 'DECAYS',
  help: "Decay every final particle that has channels in the card's DECAY tables or in the list of hadrons, and then its daughters.",
  keys: {
    stable: optional(
      list(word('a name or PDG code', parseAnyParticle)),
      'Particles that are not decayed, nor their antiparticles.',
    ),
    hadrons: optional(
      list(word('strong, em, weak, mix, all, or a hadron', String)),
      'The kinds of decay, and the single hadrons, of BLOCK HADRONS. Absent: "strong 221 3212" after a surface and for events without beams, and else none.',
    ),
    max_ctau: optional(POSITIVE, 'Particles with a longer mean decay length are not decayed. Absent: no limit.', 'mm'),
    breit_wigner: withDefault(
      SWITCH,
      true,
      'Draw the masses of daughters that have a width. Off: pole masses, which hadrons always have.',
    ),
    window: withDefault(
      real({ above: 0, max: 1000 }),
      5,
      'A mass is drawn within this many widths of its pole, and within half the pole mass.',
    ),
    off_shell: withDefault(
      real({ min: 0, max: 100 }),
      20,
      "A channel that is closed on shell by less than this many times its daughters' widths stays open off shell. Others are switched off.",
    ),
    vertices: withDefault(SWITCH, true, 'Draw lifetimes, and store production points.'),
  },
});
