// Times one operation of an installed library: -DFLINT, -DHEXL or, by default, NTL.
//
//   driver transform|product LENGTH MODULUS
//
// For each count on standard input it repeats the operation that often and
// prints the seconds. Tables and buffers are made before the first.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <memory>
#include <random>
#include <string>

#if defined(FLINT)
#include <flint/nmod.h>
#include <flint/nmod_poly.h>
#if !FLINT_HAVE_FFT_SMALL
#error this FLINT was built without fft_small
#endif
// That header uses the atomics of C, in code that only the library runs.
#define _Atomic(T) T
#define atomic_load_explicit(place, order) (*(place))
#include <flint/fft_small.h>
#elif defined(HEXL)
#include <hexl/hexl.hpp>
#else
#include <NTL/lzz_pX.h>
#endif

using Operation = std::function<void()>;

// words returns n random residues on pages of their own, for the life of the process.
template <class T> static T *words(size_t n, uint64_t modulus) {
  static std::mt19937_64 random(1);
  T *x = static_cast<T *>(std::aligned_alloc(4096, (n * sizeof(T) + 4095) / 4096 * 4096));
  for (size_t i = 0; i < n; i++) x[i] = random() % modulus;
  return x;
}

#if defined(FLINT)
static Operation transform(size_t n, uint64_t q) {
  auto *context = new sd_fft_ctx_struct;
  sd_fft_ctx_init_prime(context, q);
  double *x = words<double>(n, q);
  return [=] { sd_fft_trunc(context, x, __builtin_ctzl(n), n, n); };
}

static Operation product(size_t n, uint64_t modulus) {
  nmod_t mod;
  nmod_init(&mod, modulus);
  ulong *a = words<ulong>(n, modulus), *b = words<ulong>(n, modulus), *c = words<ulong>(2 * n, modulus);
  return [=] { _nmod_poly_mul(c, a, n, b, n, mod); };
}
#elif defined(HEXL)
static Operation transform(size_t n, uint64_t q) {
  auto plan = std::make_shared<intel::hexl::NTT>(n, q);
  uint64_t *x = words<uint64_t>(n, q);
  return [=] { plan->ComputeForward(x, x, 1, 1); };
}

static Operation product(size_t, uint64_t) { return nullptr; }
#else
static Operation transform(size_t, uint64_t) { return nullptr; }

static Operation product(size_t n, uint64_t modulus) {
  if (modulus >= uint64_t(NTL_SP_BOUND)) return nullptr;
  NTL::zz_p::init(modulus);
  auto *x = new NTL::zz_pX[3];
  NTL::random(x[0], n);
  NTL::random(x[1], n);
  return [=] { NTL::mul(x[2], x[0], x[1]); };
}
#endif

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  auto make = std::strcmp(argv[1], "transform") == 0 ? transform : product;
  Operation run = make(std::stoull(argv[2]), std::stoull(argv[3]));
  if (!run) return 2;
  for (long count; std::scanf("%ld", &count) == 1; std::fflush(stdout)) {
    auto start = std::chrono::steady_clock::now();
    while (count-- > 0) run();
    std::printf("%.9f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
}
