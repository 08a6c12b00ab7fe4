#include "base/archive.h"

#include <string.h>

bool bg_archive_require(bg_archive *archive, bool condition)
{
    archive->invalid |= !condition;
    return !archive->invalid;
}

static size_t remaining(const bg_archive *archive)
{
    return archive->bytes.size - archive->position;
}

void bg_archive_bytes(bg_archive *archive, void *data, size_t size)
{
    if (size == 0)
        return;
    if (!archive->loading) {
        bg_buffer_add(&archive->bytes, data, size);
    } else if (bg_archive_require(archive, size <= remaining(archive))) {
        memcpy(data, archive->bytes.data + archive->position, size);
        archive->position += size;
    } else {
        memset(data, 0, size);
    }
}

void bg_archive_count(bg_archive *archive, size_t *count, size_t most)
{
    uint64_t wide = archive->loading ? 0 : *count;
    BG_ARCHIVE(archive, wide);
    if (archive->loading)
        *count = bg_archive_require(archive, wide <= most) ? (size_t)wide : 0;
}

void bg_archive_flag(bg_archive *archive, bool *flag)
{
    uint8_t byte = !archive->loading && *flag;
    BG_ARCHIVE(archive, byte);
    *flag = byte != 0;
}

void bg_archive_buffer(bg_archive *archive, bg_buffer *buffer)
{
    size_t size = buffer->size;
    bg_archive_count(archive, &size, SIZE_MAX);
    if (!archive->loading) {
        bg_buffer_add(&archive->bytes, buffer->data, size);
        return;
    }
    buffer->size = 0;
    if (bg_archive_require(archive, size <= remaining(archive))) {
        bg_buffer_add(buffer, archive->bytes.data + archive->position, size);
        archive->position += size;
        archive->bytes.failed |= buffer->failed;
    }
}
