#include "base/words.h"

#include <string.h>

bool bg_is_among(const char *word, const char *const *words)
{
    for (; words && *words; words++)
        if (strcmp(*words, word) == 0)
            return true;
    return false;
}
