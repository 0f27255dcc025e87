/* Connected components after Oliveira and Lotufo, "A study on connected components labeling algorithms using GPUs".
 *
 * A label is the offset of a voxel in the same component. Each algorithm ends with every voxel pointing to the first
 * voxel of its component, its root. The last four kernels then number the roots. */

/* Marks a label that is a final number rather than an offset. The background is number 0 from the start. */
#define NUMBERED 0x80000000u

/* Every kernel takes the same arguments, so that a device needs one way to launch them. */
#define ARGUMENTS                                                                                                      \
    struct Shape shape, GLOBAL const unsigned char *keys, GLOBAL unsigned *labels, GLOBAL unsigned *scratch,           \
        GLOBAL unsigned *result

/* The 3 x 3 x 3 cube around a voxel, in raster order. The steps before CENTRE lead to earlier voxels. */
#define CUBE 27
#define CENTRE 13

struct Cell {
    int x, y, z;
};

FUNCTION struct Cell makeCell(int x, int y, int z) {
    struct Cell cell = {x, y, z};
    return cell;
}

FUNCTION struct Cell cellAt(unsigned offset, int width, int height) {
    return makeCell((int)offset % width, (int)offset / width % height, (int)offset / width / height);
}

FUNCTION struct Cell stepped(struct Cell cell, int step) {
    return makeCell(cell.x + step % 3 - 1, cell.y + step / 3 % 3 - 1, cell.z + step / 9 - 1);
}

FUNCTION bool isNeighbour(struct Shape shape, int step) {
    return step != CENTRE && (step % 3 != 1) + (step / 3 % 3 != 1) + (step / 9 != 1) <= shape.reach;
}

FUNCTION bool isWithin(struct Cell cell, int x, int y, int z) {
    return cell.x >= 0 && cell.x < x && cell.y >= 0 && cell.y < y && cell.z >= 0 && cell.z < z;
}

FUNCTION bool inVolume(struct Shape shape, struct Cell voxel) {
    return isWithin(voxel, shape.x, shape.y, shape.z);
}

FUNCTION bool inTile(struct Shape shape, struct Cell place) {
    return isWithin(place, shape.tileX, shape.tileY, shape.tileZ);
}

FUNCTION unsigned offsetOf(struct Shape shape, struct Cell voxel) {
    return (unsigned)((voxel.z * shape.y + voxel.y) * shape.x + voxel.x);
}

FUNCTION unsigned voxelCount(struct Shape shape) {
    return (unsigned)(shape.x * shape.y * shape.z);
}

/* A group works on one tile, with a thread at each place. */
FUNCTION struct Cell placeOf(struct Shape shape, unsigned thread) {
    return cellAt(thread, shape.tileX, shape.tileY);
}

FUNCTION unsigned threadAt(struct Shape shape, struct Cell place) {
    return (unsigned)((place.z * shape.tileY + place.y) * shape.tileX + place.x);
}

FUNCTION struct Cell voxelOf(struct Shape shape, unsigned group, unsigned thread) {
    const struct Cell tile = cellAt(group, (shape.x - 1) / shape.tileX + 1, (shape.y - 1) / shape.tileY + 1);
    const struct Cell place = placeOf(shape, thread);
    return makeCell(tile.x * shape.tileX + place.x, tile.y * shape.tileY + place.y, tile.z * shape.tileZ + place.z);
}

/* 0 outside the volume. */
FUNCTION Key keyOf(struct Shape shape, GLOBAL const unsigned char* keys, struct Cell voxel) {
    if (!inVolume(shape, voxel)) {
        return 0;
    }
    const unsigned offset = offsetOf(shape, voxel);
    switch (shape.keyBytes) {
    case 1: return keys[offset];
    case 2: return ((GLOBAL const unsigned short*)keys)[offset];
    case 4: return ((GLOBAL const unsigned*)keys)[offset];
    default: return ((GLOBAL const Key*)keys)[offset];
    }
}

/* OpenCL 1.2 has no pointer that reaches both memories, so union-find is stated for each.
 *
 * The paper's merge loses a link when the atomic minimum overwrites one that another thread has just made. The value
 * that it returns is that link, so merging goes on with it.
 *
 * Finding halves the path. A parent only ever falls, so an atomic minimum cannot undo another thread's work. */
#define DEFINE_UNION_FIND(SPACE, find, merge)                                                                          \
    FUNCTION unsigned find(volatile SPACE unsigned* parents, unsigned member) {                                        \
        for (unsigned parent = PEEK(&parents[member]); parent != member; parent = PEEK(&parents[member])) {            \
            const unsigned grandparent = PEEK(&parents[parent]);                                                       \
            if (grandparent != parent) {                                                                               \
                ATOMIC_MIN(&parents[member], grandparent);                                                             \
            }                                                                                                          \
            member = grandparent;                                                                                      \
        }                                                                                                              \
        return member;                                                                                                 \
    }                                                                                                                  \
    FUNCTION void merge(volatile SPACE unsigned* parents, unsigned a, unsigned b) {                                    \
        while ((a = find(parents, a)) != (b = find(parents, b))) {                                                     \
            const unsigned lower = min(a, b);                                                                          \
            a = ATOMIC_MIN(&parents[max(a, b)], lower);                                                                \
            b = lower;                                                                                                 \
        }                                                                                                              \
    }

DEFINE_UNION_FIND(LOCAL, findInTile, mergeInTile)
DEFINE_UNION_FIND(GLOBAL, findInVolume, mergeInVolume)

/* Union-find, phase 1: each tile by itself, in shared memory. */
KERNEL mergeWithinTiles(ARGUMENTS) {
    SHARED Key tileKeys[GroupSize];
    SHARED unsigned parents[GroupSize];
    const struct Cell voxel = voxelOf(shape, GROUP, THREAD);
    const Key key = keyOf(shape, keys, voxel);
    tileKeys[THREAD] = key;
    parents[THREAD] = THREAD;
    BARRIER();
    for (int step = 0; step < CENTRE && key != 0; ++step) {
        const struct Cell other = stepped(placeOf(shape, THREAD), step);
        if (isNeighbour(shape, step) && inTile(shape, other) && tileKeys[threadAt(shape, other)] == key) {
            mergeInTile(parents, THREAD, threadAt(shape, other));
        }
    }
    BARRIER();
    if (inVolume(shape, voxel)) {
        labels[offsetOf(shape, voxel)] =
            key == 0 ? NUMBERED : offsetOf(shape, voxelOf(shape, GROUP, findInTile(parents, THREAD)));
    }
}

/* Union-find, phase 2. */
KERNEL mergeAcrossTiles(ARGUMENTS) {
    const struct Cell voxel = voxelOf(shape, GROUP, THREAD);
    const Key key = keyOf(shape, keys, voxel);
    for (int step = 0; step < CENTRE && key != 0; ++step) {
        if (isNeighbour(shape, step) && !inTile(shape, stepped(placeOf(shape, THREAD), step)) &&
            keyOf(shape, keys, stepped(voxel, step)) == key) {
            mergeInVolume(labels, offsetOf(shape, voxel), offsetOf(shape, stepped(voxel, step)));
        }
    }
}

/* Union-find, phase 3. */
KERNEL compressPaths(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    if (offset < voxelCount(shape) && PEEK(&labels[offset]) != NUMBERED) {
        POKE(&labels[offset], findInVolume(labels, offset));
    }
}

/* Block-based union-find, after Allegretti, Bolelli and Grana, "Optimized block-based algorithms to label connected
 * components on GPUs" (2020). In a binary volume with 26 neighbours, all the foreground of a 2 x 2 x 2 block is
 * connected, so one thread merges for eight voxels. `scratch` has a bit for each voxel of each block.
 *
 * A block is known by its first foreground voxel and not by its corner, so that roots are the same as for the others.
 */
FUNCTION struct Cell blockCounts(struct Shape shape) {
    return makeCell((shape.x + 1) / 2, (shape.y + 1) / 2, (shape.z + 1) / 2);
}

FUNCTION struct Cell voxelInBlock(struct Cell block, int bit) {
    return makeCell(2 * block.x + bit % 2, 2 * block.y + bit / 2 % 2, 2 * block.z + bit / 4);
}

FUNCTION unsigned firstInBlock(struct Shape shape, struct Cell block, unsigned bits) {
    int bit = 0;
    while (((bits >> bit) & 1u) == 0) {
        ++bit;
    }
    return offsetOf(shape, voxelInBlock(block, bit));
}

/* The voxels of a block that touch the next block in a direction. */
FUNCTION unsigned bitsFacing(int step) {
    const struct Cell way = stepped(makeCell(0, 0, 0), step);
    return (way.x == 0 ? 0xffu : 0x55u << (way.x > 0)) & (way.y == 0 ? 0xffu : 0x33u << 2 * (way.y > 0)) &
           (way.z == 0 ? 0xffu : 0x0fu << 4 * (way.z > 0));
}

KERNEL labelEachBlock(ARGUMENTS) {
    const struct Cell counts = blockCounts(shape);
    const unsigned number = GROUP * GroupSize + THREAD;
    const struct Cell block = cellAt(number, counts.x, counts.y);
    if (block.z >= counts.z) {
        return;
    }
    unsigned bits = 0;
    for (int bit = 0; bit < 8; ++bit) {
        const struct Cell voxel = voxelInBlock(block, bit);
        const bool isSet = keyOf(shape, keys, voxel) != 0;
        bits |= (unsigned)isSet << bit;
        if (inVolume(shape, voxel)) {
            labels[offsetOf(shape, voxel)] = isSet ? firstInBlock(shape, block, bits) : NUMBERED;
        }
    }
    scratch[number] = bits;
}

KERNEL mergeBlocks(ARGUMENTS) {
    const struct Cell counts = blockCounts(shape);
    const unsigned number = GROUP * GroupSize + THREAD;
    const struct Cell block = cellAt(number, counts.x, counts.y);
    const unsigned bits = block.z < counts.z ? scratch[number] : 0;
    for (int step = 0; step < CENTRE; ++step) {
        const struct Cell other = stepped(block, step);
        if ((bits & bitsFacing(step)) != 0 && isWithin(other, counts.x, counts.y, counts.z)) {
            const unsigned otherBits = scratch[(other.z * counts.y + other.y) * counts.x + other.x];
            if ((otherBits & bitsFacing(CUBE - 1 - step)) != 0) {
                mergeInVolume(labels, firstInBlock(shape, block, bits), firstInBlock(shape, other, otherBits));
            }
        }
    }
}

/* Where the two iterative algorithms start: every voxel is a root. */
KERNEL labelEachVoxel(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    if (offset < voxelCount(shape)) {
        labels[offset] = keyOf(shape, keys, cellAt(offset, shape.x, shape.y)) == 0 ? NUMBERED : offset;
    }
}

/* Of a foreground voxel and the neighbours that it is connected to. */
FUNCTION unsigned lowestLabelAround(struct Shape shape, GLOBAL const unsigned char* keys,
                                    volatile GLOBAL unsigned* labels, struct Cell voxel) {
    const Key key = keyOf(shape, keys, voxel);
    unsigned lowest = PEEK(&labels[offsetOf(shape, voxel)]);
    for (int step = 0; step < CUBE; ++step) {
        if (isNeighbour(shape, step) && keyOf(shape, keys, stepped(voxel, step)) == key) {
            lowest = min(lowest, PEEK(&labels[offsetOf(shape, stepped(voxel, step))]));
        }
    }
    return lowest;
}

/* Neighbour propagation: one step across the borders of the tile, then as many within it, in shared memory, as a
 * straight line through it takes. Labels only fall, so reading one that another thread is changing does no harm. */
KERNEL propagate(ARGUMENTS) {
    SHARED Key tileKeys[GroupSize];
    SHARED unsigned tileLabels[GroupSize];
    const struct Cell voxel = voxelOf(shape, GROUP, THREAD);
    const Key key = keyOf(shape, keys, voxel);
    unsigned lowest = key != 0 ? lowestLabelAround(shape, keys, labels, voxel) : NUMBERED;
    tileKeys[THREAD] = key;
    tileLabels[THREAD] = lowest;
    BARRIER();
    unsigned links = 0;
    for (int step = 0; step < CUBE && key != 0; ++step) {
        const struct Cell other = stepped(placeOf(shape, THREAD), step);
        if (isNeighbour(shape, step) && inTile(shape, other) && tileKeys[threadAt(shape, other)] == key) {
            links |= 1u << step;
        }
    }
    for (int round = 1; round < max(shape.tileX, max(shape.tileY, shape.tileZ)); ++round) {
        for (int step = 0; (links >> step) != 0; ++step) {
            if ((links >> step) & 1u) {
                lowest = min(lowest, tileLabels[threadAt(shape, stepped(placeOf(shape, THREAD), step))]);
            }
        }
        BARRIER();
        tileLabels[THREAD] = lowest;
        BARRIER();
    }
    if (key != 0 && lowest < PEEK(&labels[offsetOf(shape, voxel)])) {
        POKE(&labels[offsetOf(shape, voxel)], lowest);
        POKE(result, 1);
    }
}

/* Label equivalence keeps the paper's second image, what each root is known to be equivalent to, in `scratch`. */
KERNEL resetEquivalences(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    if (offset < voxelCount(shape)) {
        scratch[offset] = offset;
    }
}

/* Label equivalence, phase 1. */
KERNEL findEquivalences(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    const unsigned own = offset < voxelCount(shape) ? PEEK(&labels[offset]) : NUMBERED;
    if (own != NUMBERED) {
        const unsigned lowest = lowestLabelAround(shape, keys, labels, cellAt(offset, shape.x, shape.y));
        if (lowest < own) {
            ATOMIC_MIN(&scratch[own], lowest);
            POKE(result, 1);
        }
    }
}

/* Label equivalence, phase 2. */
KERNEL resolveEquivalences(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    if (offset < voxelCount(shape) && labels[offset] == offset) {
        POKE(&scratch[offset], findInVolume(scratch, offset));
    }
}

/* Label equivalence, phase 3. */
KERNEL applyEquivalences(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    if (offset < voxelCount(shape) && labels[offset] != NUMBERED) {
        labels[offset] = scratch[labels[offset]];
    }
}

/* The sum of `value` over the group's threads up to and including this one (Hillis and Steele's scan). */
FUNCTION unsigned sumUpToThread(LOCAL unsigned* sums, unsigned value) {
    sums[THREAD] = value;
    BARRIER();
    for (unsigned gap = 1; gap < GroupSize; gap *= 2) {
        value += THREAD >= gap ? sums[THREAD - gap] : 0;
        BARRIER();
        sums[THREAD] = value;
        BARRIER();
    }
    return value;
}

FUNCTION unsigned rootsFrom(struct Shape shape, GLOBAL const unsigned* labels, unsigned first) {
    unsigned roots = 0;
    for (unsigned offset = first; offset < min(first + VoxelsPerThread, voxelCount(shape)); ++offset) {
        roots += labels[offset] == offset;
    }
    return roots;
}

/* Numbering, step 1: each group's count of roots goes to `scratch`. */
KERNEL countRoots(ARGUMENTS) {
    SHARED unsigned sums[GroupSize];
    const unsigned roots =
        sumUpToThread(sums, rootsFrom(shape, labels, (GROUP * GroupSize + THREAD) * VoxelsPerThread));
    if (THREAD == GroupSize - 1) {
        scratch[GROUP] = roots;
    }
}

/* Numbering, step 2, by a single group: the counts become the number of roots before each group. */
KERNEL sumCounts(ARGUMENTS) {
    SHARED unsigned sums[GroupSize];
    const unsigned counts = (voxelCount(shape) - 1) / (GroupSize * VoxelsPerThread) + 1;
    const unsigned share = (counts - 1) / GroupSize + 1;
    const unsigned end = min((THREAD + 1) * share, counts);
    unsigned own = 0;
    for (unsigned i = THREAD * share; i < end; ++i) {
        own += scratch[i];
    }
    unsigned before = sumUpToThread(sums, own) - own;
    for (unsigned i = THREAD * share; i < end; ++i) {
        const unsigned count = scratch[i];
        scratch[i] = before;
        before += count;
    }
    if (THREAD == GroupSize - 1) {
        *result = before;
    }
}

/* Numbering, step 3. */
KERNEL numberRoots(ARGUMENTS) {
    SHARED unsigned sums[GroupSize];
    const unsigned first = (GROUP * GroupSize + THREAD) * VoxelsPerThread;
    const unsigned own = rootsFrom(shape, labels, first);
    unsigned number = sumUpToThread(sums, own) - own + scratch[GROUP];
    for (unsigned offset = first; offset < min(first + VoxelsPerThread, voxelCount(shape)); ++offset) {
        if (labels[offset] == offset) {
            labels[offset] = NUMBERED | ++number;
        }
    }
}

/* Numbering, step 4. A root gives the same number whether or not its own thread has removed the mark yet. */
KERNEL spreadNumbers(ARGUMENTS) {
    const unsigned offset = GROUP * GroupSize + THREAD;
    if (offset < voxelCount(shape)) {
        const unsigned label = PEEK(&labels[offset]);
        POKE(&labels[offset], ((label & NUMBERED) != 0 ? label : PEEK(&labels[label])) & ~NUMBERED);
    }
}
