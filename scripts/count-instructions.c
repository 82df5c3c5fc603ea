/* A plugin for qemu-user, which needs the option "-d plugin" to read symbols. It prints how many
 * instructions each function ran while the timer of a Go benchmark was last on. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Debian has no package with QEMU's header. These are from version 1 of its interface. */
int qemu_plugin_version = 1;
size_t qemu_plugin_tb_n_insns(void *block);
void *qemu_plugin_tb_get_insn(void *block, size_t index);
const char *qemu_plugin_insn_symbol(void *instruction);
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, void (*)(unsigned, void *), int, void *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, void *));
void qemu_plugin_register_atexit_cb(uint64_t plugin, void (*)(uint64_t, void *), void *);

/* A block is a run of instructions without a jump. QEMU translates one at a time. */
static struct block {
    struct block *next;
    const char *function;
    uint64_t instructions, runs;
} *blocks;
static bool timing;

static void count(unsigned thread, void *block) {
    if (timing) ((struct block *)block)->runs++;
}

static void start(unsigned thread, void *unused) {
    for (struct block *b = blocks; b; b = b->next) b->runs = 0;
    timing = true;
}

static void stop(unsigned thread, void *unused) { timing = false; }

static void translated(uint64_t plugin, void *code) {
    const char *function = qemu_plugin_insn_symbol(qemu_plugin_tb_get_insn(code, 0));
    struct block *b = malloc(sizeof *b);
    *b = (struct block){blocks, function ? function : "?", qemu_plugin_tb_n_insns(code), 0};
    blocks = b;
    bool starts = !strcmp(b->function, "testing.(*B).ResetTimer");
    bool stops = !strcmp(b->function, "testing.(*B).StopTimer");
    qemu_plugin_register_vcpu_tb_exec_cb(code, starts ? start : stops ? stop : count, 0, b);
}

static void report(uint64_t plugin, void *unused) {
    for (struct block *b = blocks; b; b = b->next)
        if (b->runs) printf("ran\t%lu\t%s\n", b->runs * b->instructions, b->function);
    fflush(stdout);
}

int qemu_plugin_install(uint64_t plugin, void *info, int argc, char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, translated);
    qemu_plugin_register_atexit_cb(plugin, report, NULL);
    return 0;
}
