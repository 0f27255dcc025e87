/* All that differs between CUDA and OpenCL C, for kernels that are written once. */
#ifdef __CUDACC__
#define KERNEL __global__ void
#define FUNCTION static __device__
#define GLOBAL
#define LOCAL
#define SHARED __shared__
#define THREAD threadIdx.x
#define GROUP blockIdx.x
#define BARRIER() __syncthreads()
#define ATOMIC_MIN(address, value) atomicMin((unsigned*)(address), value)
typedef unsigned long long Key;
#else
#define KERNEL __kernel __attribute__((reqd_work_group_size(GroupSize, 1, 1))) void
#define FUNCTION static
#define GLOBAL __global
#define LOCAL __local
#define SHARED __local
#define THREAD ((unsigned)get_local_id(0))
#define GROUP ((unsigned)get_group_id(0))
#define BARRIER() barrier(CLK_LOCAL_MEM_FENCE)
#define ATOMIC_MIN(address, value) atomic_min(address, value)
typedef ulong Key;
#endif

/* For the words that threads are meant to read and write at once, where either value will do. A race detector is given
 * them as atomic, and so reports every other race. */
#ifdef TARN_RACE_CHECK
#define PEEK(address) atomic_or(address, 0)
#define POKE(address, value) atomic_xchg(address, value)
#else
#define PEEK(address) (*(address))
#define POKE(address, value) (*(address) = (value))
#endif
