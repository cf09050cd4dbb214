/* A QEMU user-mode plugin. At exit it prints to standard error how many guest instructions the first thread ran. */
#include <inttypes.h>
#include <stdio.h>

/* QEMU's plugin header is not packaged, so its functions are declared here. */
typedef void (*translation_hook)(uint64_t plugin, void *block);
typedef void (*execution_hook)(unsigned thread, void *argument);
typedef void (*exit_hook)(uint64_t plugin, void *argument);
extern void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, translation_hook);
extern void qemu_plugin_register_vcpu_tb_exec_cb(void *block, execution_hook, int flags, void *argument);
extern void qemu_plugin_register_atexit_cb(uint64_t plugin, exit_hook, void *argument);
extern size_t qemu_plugin_tb_n_insns(void *block);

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
