/** What one event of a text or protobuf file may hold. A count is checked before anything is read for it. */
export const MAX_PARTICLES = 2_000_000;
export const MAX_WEIGHTS = 10_000;
/** Mother-daughter pairs. A vertex with m incoming and n outgoing particles makes m × n of them. */
export const MAX_LINKS = 20_000_000;
/** The rows of an NLO group. */
export const MAX_GROUP_ROWS = 1000;
/** The further numbers, and the kinds of content left unread, that a file may name. */
export const MAX_NAMES = 200;
/** All that stands before the first event. */
export const MAX_HEADER_BYTES = 64 * 2 ** 20;
