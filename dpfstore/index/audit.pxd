from dpfstore.index.core cimport Index
from dpfstore.index.walks cimport Walks

cdef int require(Index index, int x, bint holds, str what) except -1
cdef check_slots(Index index)
cdef check_child_lists(Index index)
cdef check_sums(Index index)
cdef check_paths(Index index)
cdef int leftmost(Walks walks, int x) noexcept
cdef int successor(Walks walks, int x) noexcept
cdef check_cycles(Index index)
