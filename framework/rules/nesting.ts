/** How many commands may be under way, each executed by the one before. */
export const maxCommandDepth = 32;

/** How deep views may include one another: deeper than any tree, and well short of the stack's end. */
export const maxViewDepth = 200;
