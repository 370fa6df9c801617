// PETSc's objects and error codes, in C++.

#ifndef HYPERCIRCLE_SRC_PETSC_HANDLES_HPP
#define HYPERCIRCLE_SRC_PETSC_HANDLES_HPP

#include <petscksp.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

static_assert(std::is_same_v<PetscScalar, double>, "hypercircle needs a PETSc of real doubles");

namespace hypercircle::detail {

/// PETSC_SUCCESS, which older versions lack.
inline constexpr auto success = static_cast<PetscErrorCode>(0);

/// The last argument of PetscErrorMessage became const in later versions.
template <class Text>
std::string message_of(PetscErrorCode code,
                       PetscErrorCode (*look_up)(PetscErrorCode, const char**, Text**)) {
  const char* kind = nullptr;
  Text* detail = nullptr;
  static_cast<void>(look_up(code, &kind, &detail));
  return detail != nullptr && *detail != 0 ? detail : kind != nullptr ? kind : "error";
}

/// A failure inside PETSc or MPI. Other ranks may know nothing of it.
template <class Code>
void must(Code code) {
  if (code == 0) return;
  throw std::runtime_error("PETSc: " +
                           message_of(static_cast<PetscErrorCode>(code), &PetscErrorMessage));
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
  ~handle() { static_cast<void>(Destroy(&object_)); }

  operator Object() const { return object_; }

  /// For a function that makes the object.
  Object* place() {
    must(Destroy(&object_));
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

/// Gives a value to a PETSc object, which deletes it in the end, or on the next call with this
/// name.
template <class T>
T* attach(PetscObject owner, const char* name, std::unique_ptr<T> value) {
  handle<PetscContainer, PetscContainerDestroy> box;
  must(PetscContainerCreate(comm_of(owner), box.place()));
#if PETSC_VERSION_GE(3, 23, 0)
  // The argument is the pointer's address, as a void** at first and as a void* in later versions.
  must(PetscContainerSetCtxDestroy(box, [](auto* place) {
    delete static_cast<T*>(*static_cast<void**>(place));
    return success;
  }));
#else
  must(PetscContainerSetUserDestroy(box, [](void* owned) {
    delete static_cast<T*>(owned);
    return success;
  }));
#endif
  T* const kept = value.release();
  must(PetscContainerSetPointer(box, kept));
  must(PetscObjectCompose(owner, name, as_object(PetscContainer{box})));
  return kept;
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
