import { ENGINES } from '../../core/random/stream.js';
import { COMPRESSIONS } from '../../formats/arrow/compression.js';
import { PROCESS } from '../amplitudes/process-string.js';
import { CONSTRAINED, FOLD, MARKOV } from '../branching/blocks.js';
import { type Block, defineBlock, withDefault } from '../card/schema.js';
import { choice, integer, SWITCH } from '../card/values.js';
import { BEAMS, INTEGRATION, SCALES } from '../hard/blocks.js';
import { DECAY, MASS, MODEL, QCD, SMINPUTS, VCKMIN, YUKAWA } from '../model/blocks.js';
import { CUTS } from '../observables/cuts.js';
import { EVOLUTION, INPUT, PDF } from '../pdf/blocks.js';
import { FIT, TMD } from '../tmd/blocks.js';

export const RUN = defineBlock({
  name: 'RUN',
  help: 'How many events, and how they are made and stored.',
  keys: {
    events: withDefault(
      integer({ min: 1, max: 1e13 }),
      10_000,
      'Events to store; or chains or ladders to draw, where none are stored.',
    ),
    seed: withDefault(integer({ min: 0 }), 1, 'The same card and seed give the same file.'),
    unweight: withDefault(
      SWITCH,
      false,
      'Store events of equal weight. The rare ones above it keep their weight, and are reported.',
    ),
    random: withDefault(choice(ENGINES), 'xoshiro', "The generator: xoshiro256++, or one of seedrandom's."),
    kernels: withDefault(
      choice(['simd', 'scalar']),
      'simd',
      'WebAssembly SIMD, or plain JavaScript, which gives the same events more slowly.',
    ),
    compression: withDefault(choice(COMPRESSIONS), 'none', 'Compression inside the Arrow file.'),
  },
});

/** Every block that a card can have, in the order in which a card is written. */
export const BLOCKS: readonly Block[] = [
  ...[RUN, BEAMS, PDF, PROCESS, MODEL, SCALES, CUTS, INTEGRATION],
  ...[QCD, INPUT, EVOLUTION, MARKOV, CONSTRAINED, FOLD, TMD, FIT],
  ...[SMINPUTS, MASS, YUKAWA, VCKMIN, DECAY],
];
