/* A simulated cell under the supervisor. The cell knows nothing of the model, and notices for itself if it breaks. */
#include "sup.h"

#include <stdio.h>
#include <stdlib.h>

enum { CAPACITY = 2, TICKS = 1000, SHOWN_TICKS = 12 };

static sup_t supervisor;
static int tick, buffer, delivered;

static struct machine {
    sup_event start, repair, done, fail;
    enum { IDLE, BUSY, DOWN } state;
} machines[2] = {
    {SUP_EVENT_START_1, SUP_EVENT_REPAIR_1, SUP_EVENT_DONE_1, SUP_EVENT_FAIL_1, IDLE},
    {SUP_EVENT_START_2, SUP_EVENT_REPAIR_2, SUP_EVENT_DONE_2, SUP_EVENT_FAIL_2, IDLE},
};

static void require(bool holds, const char *fault)
{
    if (!holds) {
        fprintf(stderr, "tick %d: %s\n", tick, fault);
        exit(EXIT_FAILURE);
    }
}

/* The supervisor is told of every event. It refuses one only if the plant has left its model. */
static void report(sup_event event)
{
    require(sup_step(&supervisor, event), "the plant does not behave as its model says");
    if (tick < SHOWN_TICKS) {
        printf("%4d  %s\n", tick, sup_event_names[event]);
    }
}

/* What a busy machine does by itself. */
static void work(struct machine *machine)
{
    int luck = rand() % 10;
    if (luck == 0) {
        machine->state = DOWN;
        report(machine->fail);
    } else if (luck < 5) {
        machine->state = IDLE;
        ++*(machine == &machines[0] ? &buffer : &delivered);
        require(buffer <= CAPACITY, "the buffer overflows");
        report(machine->done);
    }
}

/* The controller is eager: it gives every command that the supervisor enables. */
static void command(struct machine *machine)
{
    if (sup_enabled(&supervisor, machine->repair)) {
        machine->state = IDLE;
        report(machine->repair);
    } else if (sup_enabled(&supervisor, machine->start)) {
        machine->state = BUSY;
        buffer -= machine == &machines[1];
        require(buffer >= 0, "the buffer has run dry");
        report(machine->start);
    }
}

int main(void)
{
    sup_init(&supervisor);
    for (tick = 0; tick < TICKS; tick++) {
        for (struct machine *machine = machines; machine < machines + 2; machine++) {
            (machine->state == BUSY ? work : command)(machine);
        }
    }
    require(delivered > 0, "nothing was delivered");
    printf("%d parts delivered in %d ticks\n", delivered, TICKS);
    return EXIT_SUCCESS;
}
