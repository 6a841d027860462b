/* libFuzzer's way in. $VODEMU_FUZZ_TARGET names the target. */
#include "tests/fuzz/targets.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    const char *name = getenv("VODEMU_FUZZ_TARGET");
    const fuzz_target *target = fuzz_targets;
    while (name && target->name && strcmp(target->name, name) != 0)
        target++;
    PROMISE(name && target->name);
    target->run((const char *)bytes, length);
    return 0;
}
