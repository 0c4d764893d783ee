/** A failure that the user can put right. It is printed without a stack, and the command exits with 2. */
export class CommandError extends Error {}
