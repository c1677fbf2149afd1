/* Drives the supervisor. Here each event is picked at random; a real controller reads sensors and gives commands. */

#include <stdio.h>
#include <stdlib.h>

#include "supervisor.h"

int main(void) {
  supervisor_t state;
  supervisor_init(&state);
  for (int attempt = 0; attempt < 30; attempt++) {
    supervisor_event event = (supervisor_event)(rand() % SUPERVISOR_EVENT_COUNT);
    /* The step is refused, and changes nothing, unless the event is enabled. */
    if (supervisor_step(&state, event)) {
      puts(supervisor_event_names[event]);
    }
  }
  return 0;
}
