/* A QEMU user-mode plugin for arm64. It prints to standard error the bytes of each instruction that the first thread
   runs, as llvm-mc reads them, and then ends the program: -plugin trace.so,from=INDEX,count=INSTRUCTIONS */
#include <stdio.h>
#include <stdlib.h>
#include "qemu-plugin.h"

const int qemu_plugin_version = 1;

struct code { size_t length; const unsigned char *bytes; };

static uint64_t total, from, count;

static void trace(unsigned thread, void *argument)
{
    const struct code *code = argument;
    if (thread != 0)
        return;

    total += code->length;
    if (total < from)
        return;
    for (const unsigned char *at = code->bytes; at < code->bytes + 4 * code->length; at += 4)
        fprintf(stderr, "0x%02x 0x%02x 0x%02x 0x%02x\n", at[0], at[1], at[2], at[3]);
    if (total >= from + count)
        _Exit(0);
}

static void watch(uint64_t plugin, void *block)
{
    struct code *code = malloc(sizeof *code);
    code->length = qemu_plugin_tb_n_insns(block);
    code->bytes = qemu_plugin_insn_haddr(qemu_plugin_tb_get_insn(block, 0));
    qemu_plugin_register_vcpu_tb_exec_cb(block, trace, 0, code);
}

int qemu_plugin_install(uint64_t plugin, void *info, int argc, char **argv)
{
    if (argc != 2 || sscanf(argv[0], "from=%" SCNu64, &from) != 1 || sscanf(argv[1], "count=%" SCNu64, &count) != 1)
        return 1;
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, watch);
    return 0;
}
