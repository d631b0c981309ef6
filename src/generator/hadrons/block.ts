import { defineBlock, optional } from '../card/schema.js';
import { PATH } from '../card/values.js';

export const HADRONS = defineBlock({
  name: 'HADRONS',
  help: 'The hadrons that a surface emits, and their decays.',
  keys: {
    list: optional(
      PATH,
      "A pdg.dat, SMASH's particles.txt, or a file like the built-in one. Absent: the built-in one.",
    ),
    decays: optional(PATH, "SMASH's decaymodes.txt, for its particles.txt."),
    chosen: optional(PATH, 'A file of PDG codes. Only these are emitted, though all count in the gas.'),
  },
});
