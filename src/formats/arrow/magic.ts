/** The first and the last bytes of an Arrow IPC file. */
export const ARROW_MAGIC = 'ARROW1';
