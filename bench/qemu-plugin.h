/* QEMU's plugin header is not packaged, so what the two plugins use of it is declared here. */
#include <inttypes.h>
#include <stddef.h>

typedef void (*translation_hook)(uint64_t plugin, void *block);
typedef void (*execution_hook)(unsigned thread, void *argument);
typedef void (*exit_hook)(uint64_t plugin, void *argument);
extern void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, translation_hook);
extern void qemu_plugin_register_vcpu_tb_exec_cb(void *block, execution_hook, int flags, void *argument);
extern void qemu_plugin_register_atexit_cb(uint64_t plugin, exit_hook, void *argument);
extern size_t qemu_plugin_tb_n_insns(void *block);
extern void *qemu_plugin_tb_get_insn(void *block, size_t index);
extern void *qemu_plugin_insn_haddr(void *instruction);
