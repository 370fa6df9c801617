// Every rank runs every test, so none may use a check that ends its test on one rank alone.

#define BOOST_TEST_MODULE hypercircle_petsc
#include <petscsys.h>

#include <boost/test/unit_test.hpp>

struct petsc_session {
  petsc_session() {
    PetscInitializeNoArguments();
    PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
  }
  ~petsc_session() { PetscFinalize(); }
  petsc_session(const petsc_session&) = delete;
  petsc_session& operator=(const petsc_session&) = delete;
};
BOOST_TEST_GLOBAL_FIXTURE(petsc_session);
