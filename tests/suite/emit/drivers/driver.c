/* Obeys the script on standard input; see script.rs. It is compiled as C and as C++. */
#include "sup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Defines `static bool start(sup_t *s, long which)`. */
#include "start.inc"

static sup_t stack[4096];

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "%s\n", what);
        exit(1);
    }
}

static void print_names(void)
{
    for (int e = 0; e < (int)SUP_EVENT_COUNT; e++) {
        for (const char *letter = sup_event_names[e]; *letter != '\0'; letter++) {
            printf("%02x", (unsigned)(unsigned char)*letter);
        }
        putchar(sup_event_controllable[e] ? '+' : '-');
    }
}

int main(void)
{
    sup_t *s = stack;
    sup_t before;
    char command;
    long argument;
    memset(stack, 0x55, sizeof stack);
    memset(&before, 0xaa, sizeof before);
    sup_init(s);
    sup_init(&before);
    require(memcmp(s, &before, sizeof before) == 0, "sup_init leaves a byte unset");
    require(!sup_enabled(s, SUP_EVENT_COUNT) && !sup_step(s, SUP_EVENT_COUNT), "a number past the events is enabled");

    while (scanf(" %c %ld", &command, &argument) == 2) {
        before = *s;
        if (command == 's' || command == 'i') {
            bool done = command == 's' ? sup_step(s, (sup_event)argument) : start(s, argument);
            require(done || memcmp(s, &before, sizeof before) == 0, "a refusal changed the state");
            putchar(done ? '1' : '0');
        } else if (command == 'e') {
            for (int e = 0; e < (int)SUP_EVENT_COUNT; e++) {
                putchar(sup_enabled(s, (sup_event)e) ? '1' : '0');
            }
        } else if (command == 'n') {
            print_names();
        } else if (command == '(') {
            *++s = before;
        } else if (command == ')') {
            s--;
        } else {
            sup_init(s);
        }
        putchar('\n');
    }
    return 0;
}
