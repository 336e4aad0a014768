/* A plug-in for surroundings.c, whose constructor waits for the render thread. */
void ask_for_work(void);

__attribute__((constructor)) static void load(void) { ask_for_work(); }
