// PETSc's objects and error codes, in C++.

#ifndef HYPERCIRCLE_SRC_PETSC_HANDLES_HPP
#define HYPERCIRCLE_SRC_PETSC_HANDLES_HPP

#include <petscksp.h>

#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

static_assert(std::is_same_v<PetscScalar, double>, "hypercircle needs a PETSc of real doubles");

namespace hypercircle::detail {

/// A failure inside PETSc or MPI. Other ranks may know nothing of it.
inline void must(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  char* detail = nullptr;
  PetscErrorMessage(code, &kind, &detail);
  throw std::runtime_error(std::string("PETSc: ") + (detail != nullptr && *detail != 0 ? detail
                                                     : kind != nullptr                 ? kind
                                                                                       : "error"));
}

template <class Object, PetscErrorCode (*Destroy)(Object*)>
class handle {
 public:
  handle() = default;
  handle(handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  handle& operator=(handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~handle() { Destroy(&object_); }

  operator Object() const { return object_; }

  /// For a function that makes the object.
  Object* place() {
    Destroy(&object_);
    return &object_;
  }

 private:
  Object object_ = nullptr;
};

using mat_handle = handle<Mat, MatDestroy>;
using vec_handle = handle<Vec, VecDestroy>;
using ksp_handle = handle<KSP, KSPDestroy>;

template <class Object>
PetscObject as_object(Object object) {
  return reinterpret_cast<PetscObject>(object);
}

template <class Object>
MPI_Comm comm_of(Object object) {
  MPI_Comm comm = MPI_COMM_NULL;
  must(PetscObjectGetComm(as_object(object), &comm));
  return comm;
}

/// MPI's type for the bytes of a T.
template <class T>
class bytes_type {
 public:
  static_assert(std::is_trivially_copyable_v<T>);

  bytes_type() {
    must(MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type_));
    must(MPI_Type_commit(&type_));
  }
  ~bytes_type() { MPI_Type_free(&type_); }
  bytes_type(const bytes_type&) = delete;
  bytes_type& operator=(const bytes_type&) = delete;

  operator MPI_Datatype() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

}  // namespace hypercircle::detail

#endif
