/* A QEMU user-mode plugin. At exit it prints to standard error how many guest instructions the first thread ran. */
#include <stdio.h>
#include "qemu-plugin.h"

const int qemu_plugin_version = 1;

/* Inference runs on the first thread. Leaving the others out keeps their timers from blurring the count. */
static uint64_t total;

static void add(unsigned thread, void *instructions) { if (thread == 0) total += (size_t)instructions; }
static void watch(uint64_t plugin, void *block) { qemu_plugin_register_vcpu_tb_exec_cb(block, add, 0, (void *)qemu_plugin_tb_n_insns(block)); }
static void print(uint64_t plugin, void *argument) { fprintf(stderr, "\n%" PRIu64 "\n", total); }

int qemu_plugin_install(uint64_t plugin, void *info, int argc, char **argv)
{
    qemu_plugin_register_atexit_cb(plugin, print, NULL);
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, watch);
    return 0;
}
