/* Shared by the host, CUDA and OpenCL C, so it is plain C. */
#ifndef TARN_KERNEL_SHAPE_H
#define TARN_KERNEL_SHAPE_H

enum { /* NOLINT(performance-enum-size): C has no base types */
    /* The threads of a group, and the voxels of a tile. */
    GroupSize = 256,
    /* How many consecutive voxels a thread takes when the components are numbered. */
    VoxelsPerThread = 8
};

struct Shape {
    int x, y, z;
    int tileX, tileY, tileZ;
    /* Along how many axes a neighbour may be displaced: 1, 2 or 3. */
    int reach;
    /* 1, 2, 4 or 8. Voxels are connected if their keys are equal and not 0. */
    int keyBytes;
};

#endif
