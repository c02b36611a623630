// Checks, carries out and answers the host's commands.
#pragma once

void commands_begin(void);
// Serves what has arrived, then sleeps until the next interrupt.
void commands_serve(void);
