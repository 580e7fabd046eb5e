#include "vm/object.h"

#include "arch/kmem.h"
#include "lib/util.h"

struct list shared_objects = LIST_EMPTY(shared_objects);

uint32_t object_new_id(void)
{
    static uint32_t last_id;
    return ++last_id;
}

bool object_init_file(struct object *object, const char *name, struct disk *disk, uint64_t sector,
                      uint64_t size)
{
    *object = (struct object){
        .id = object_new_id(), .size = size, .disk = disk, .sector = sector, .name = name};
    object->entries = kmem_alloc(page_ceiling(size) / PAGE_SIZE * sizeof(pte_t));
    return object->entries != NULL;
}

struct object *object_create_shared(uint64_t size)
{
    struct object *object = kmem_alloc(sizeof *object);
    if (!object || !sv39_create(&object->table)) {
        kmem_free(object);
        return NULL;
    }
    object->id = object_new_id();
    object->size = size;
    object->users = 1;
    list_insert_before(&shared_objects, &object->link);
    return object;
}

static pte_t *find_entry(const struct object *object, uint32_t index)
{
    return object_is_file(object) ? &object->entries[index]
                                  : sv39_find(&object->table, index * PAGE_SIZE);
}

pte_t object_entry(const struct object *object, uint32_t index)
{
    const pte_t *entry = find_entry(object, index);
    return entry ? *entry : 0;
}

bool object_reach(struct object *object, uint32_t index)
{
    return object_is_file(object) || sv39_reach(&object->table, index * PAGE_SIZE);
}

static void set_entry(struct object *object, pte_t *entry, pte_t value)
{
    if (value & PTE_SWAPPED) {
        slot_hold(entry_slot(value));
        object->swapped++;
    }
    if (*entry & PTE_SWAPPED) {
        slot_drop(entry_slot(*entry));
        object->swapped--;
    }
    *entry = value;
}

void object_set_frame(struct object *object, uint32_t index, struct frame *frame)
{
    frame->object = object;
    frame->object_index = index;
    set_entry(object, find_entry(object, index), pte_pointing_to(frame_data(frame)) | PTE_RESIDENT);
}

void object_set_swapped(struct object *object, uint32_t index, uint32_t slot)
{
    set_entry(object, find_entry(object, index), entry_for_slot(slot));
}

void object_hold(struct object *object)
{
    if (object && !object_is_file(object))
        object->users++;
}

void object_drop(struct object *object)
{
    if (!object || object_is_file(object) || --object->users > 0)
        return;

    for_each_entry (entry, offset, &object->table, 0, object->size) {
        struct frame *frame = entry_frame(*entry);
        set_entry(object, entry, 0);
        if (frame) {
            frame->object = NULL;
            frame_discard_if_unused(frame);
        }
    }
    sv39_destroy(&object->table);
    list_remove(&object->link);
    kmem_free(object);
}
