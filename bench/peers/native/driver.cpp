// Times one operation of an installed library: -DFLINT, -DGMP, -DHEXL or, by default, NTL.
//
//   driver OPERATION LENGTH MODULUS
//
// For the operations on integers the length is in bits, and there is no modulus. "Product" and "Convolve" count terms.
//
// For each count on standard input it repeats the operation that often and
// prints the seconds. Tables and buffers are made before the first.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <memory>
#include <random>
#include <string>

#if defined(FLINT)
#include <gmp.h>
#include <flint/bernoulli.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_vec.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#if !FLINT_HAVE_FFT_SMALL
#error this FLINT was built without fft_small
#endif
// That header uses the atomics of C, in code that only the library runs.
#define _Atomic(T) T
#define atomic_load_explicit(place, order) (*(place))
#include <flint/fft_small.h>
#elif defined(GMP)
#include <gmp.h>
#elif defined(HEXL)
#include <hexl/hexl.hpp>
#else
#include <NTL/lzz_pXFactoring.h>
#endif

using Operation = std::function<void()>;
using Makers = std::map<std::string, Operation (*)(size_t, uint64_t)>;

// words returns n random residues on pages of their own, for the life of the process.
template <class T> static T *words(size_t n, uint64_t modulus) {
  static std::mt19937_64 random(1);
  T *x = static_cast<T *>(std::aligned_alloc(4096, (n * sizeof(T) + 4095) / 4096 * 4096));
  for (size_t i = 0; i < n; i++) x[i] = random() % modulus;
  return x;
}

#if defined(FLINT) || defined(GMP)
static mpz_ptr randomInteger(size_t bits) {
  mpz_ptr x = new __mpz_struct;
  size_t n = bits / 64 + 1;
  mpz_init(x);
  mpz_import(x, n, -1, 8, 0, 0, words<uint64_t>(n, UINT64_MAX));
  mpz_fdiv_r_2exp(x, x, bits);
  return x;
}
#endif

#if defined(FLINT)
// integers returns two random integers of the given bits, and two zeros for results.
static fmpz *integers(size_t first, size_t second) {
  fmpz *x = _fmpz_vec_init(4);
  fmpz_set_mpz(x, randomInteger(first));
  fmpz_set_mpz(x + 1, randomInteger(second));
  return x;
}

static Operation integer(size_t bits, uint64_t) {
  return [x = integers(bits, bits)] { fmpz_mul(x + 2, x, x + 1); };
}

static Operation quoRem(size_t bits, uint64_t) {
  return [x = integers(2 * bits, bits)] { fmpz_tdiv_qr(x + 2, x + 3, x, x + 1); };
}

static Operation squareRoot(size_t bits, uint64_t) {
  return [x = integers(2 * bits, 1)] { fmpz_sqrt(x + 2, x); };
}

static Operation text(size_t bits, uint64_t) {
  return [x = integers(bits, 1), s = new char[bits / 3 + 3]] { fmpz_get_str(s, 10, x); };
}

static Operation setString(size_t bits, uint64_t) {
  fmpz *x = integers(bits, 1);
  return [x, s = fmpz_get_str(nullptr, 10, x)] { fmpz_set_str(x + 2, s, 10); };
}

static Operation gcd(size_t bits, uint64_t) {
  return [x = integers(bits, bits)] { fmpz_gcd(x + 2, x, x + 1); };
}

static Operation listProduct(size_t n, uint64_t) {
  fmpz *x = _fmpz_vec_init(n + 1);
  for (size_t i = 1; i <= n; i++) fmpz_set_ui(x + i, i);
  return [=] { _fmpz_vec_prod(x, x + 1, n); };
}

static Operation convolve(size_t n, uint64_t) {
  auto *a = new fmpz_poly_struct[3];
  for (int i = 0; i < 3; i++) fmpz_poly_init(a + i);
  flint_rand_t state;
  flint_rand_init(state);
  fmpz *x = _fmpz_vec_init(1);
  for (size_t i = 0; i < 2 * n; i++) {
    fmpz_randbits(x, state, 1000);
    fmpz_poly_set_coeff_fmpz(a + i % 2, i / 2, x);
  }
  return [=] { fmpz_poly_mul(a + 2, a, a + 1); };
}

// polynomial returns one of n random terms with the given constant term.
static nmod_poly_struct *polynomial(size_t n, uint64_t q, ulong constant) {
  auto *a = new nmod_poly_struct;
  ulong *values = words<ulong>(n, q);
  nmod_poly_init2(a, q, n);
  for (size_t i = 0; i < n; i++) nmod_poly_set_coeff_ui(a, i, i == 0 ? constant : values[i]);
  return a;
}

template <void (*function)(nmod_poly_t, const nmod_poly_t, slong), ulong constant> static Operation series(size_t n, uint64_t q) {
  auto *a = polynomial(n, q, constant), *result = polynomial(n, q, 1);
  return [=] { function(result, a, n); };
}

static Operation divide(size_t n, uint64_t q) {
  auto *a = polynomial(2 * n, q, 1), *b = polynomial(n, q, 1), *quotient = polynomial(n + 1, q, 1), *remainder = polynomial(n, q, 1);
  return [=] { nmod_poly_divrem(quotient, remainder, a, b); };
}

// points are distinct, as in poly.go.
static ulong *points(size_t n, uint64_t q) {
  ulong *x = words<ulong>(n, q);
  for (size_t i = 1; i < n; i++) x[i] = (x[i - 1] + q / 3 + 12345) % q;
  return x;
}

static Operation evaluate(size_t n, uint64_t q) {
  auto *a = polynomial(n, q, 1);
  ulong *x = points(n, q), *y = words<ulong>(n, q);
  return [=] { nmod_poly_evaluate_nmod_vec(y, a, x, n); };
}

static Operation interpolate(size_t n, uint64_t q) {
  auto *a = polynomial(n, q, 1);
  ulong *x = points(n, q), *y = words<ulong>(n, q);
  return [=] { nmod_poly_interpolate_nmod_vec(a, x, y, n); };
}

// The operations from here on take polynomials of degree n, as in euclid.go.
static Operation polyGCD(size_t n, uint64_t q) {
  return [a = polynomial(n + 1, q, 1), b = polynomial(n, q, 1), g = polynomial(n, q, 1)] { nmod_poly_gcd(g, a, b); };
}

static Operation extendedGCD(size_t n, uint64_t q) {
  auto *g = polynomial(n, q, 1), *s = polynomial(n, q, 1), *t = polynomial(n, q, 1);
  return [=, a = polynomial(n + 1, q, 1), b = polynomial(n, q, 1)] { nmod_poly_xgcd(g, s, t, a, b); };
}

static Operation resultant(size_t n, uint64_t q) {
  return [a = polynomial(n + 1, q, 1), b = polynomial(n, q, 1)] { nmod_poly_resultant(a, b); };
}

static Operation minimalPolynomial(size_t n, uint64_t q) {
  auto *state = new nmod_berlekamp_massey_struct;
  nmod_berlekamp_massey_init(state, q);
  return [=, sequence = words<ulong>(2 * n, q)] {
    nmod_berlekamp_massey_start_over(state);
    nmod_berlekamp_massey_add_points(state, sequence, 2 * n);
    nmod_berlekamp_massey_reduce(state);
  };
}

static Operation roots(size_t n, uint64_t q) {
  auto *a = polynomial(n, q, 1);
  auto *factors = new nmod_poly_factor_struct;
  nmod_poly_product_roots_nmod_vec(a, words<ulong>(n, q), n);
  nmod_poly_factor_init(factors);
  return [=] { nmod_poly_roots(factors, a, 0); };
}

template <bool power> static Operation modular(size_t n, uint64_t q) {
  auto *f = polynomial(n + 1, q, 1), *inverse = polynomial(n, q, 1), *a = polynomial(n, q, 1), *b = polynomial(n, q, 1), *z = polynomial(n, q, 1);
  nmod_poly_reverse(z, f, n + 1);
  nmod_poly_inv_series(inverse, z, n + 1);
  return [=] { power ? nmod_poly_powmod_ui_binexp_preinv(z, a, q - 2, f, inverse) : nmod_poly_mulmod_preinv(z, a, b, f, inverse); };
}

static Operation seriesPower(size_t n, uint64_t q) {
  return [=, a = polynomial(n, q, 1), z = polynomial(n, q, 1)] { nmod_poly_pow_trunc(z, a, 1000003, n); };
}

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

static Operation bernoulliNumber(size_t n, uint64_t) {
  fmpq *b = new fmpq;
  fmpq_init(b);
  return [=] { bernoulli_fmpq_ui(b, n); };
}

static const Makers makers = {
    {"transform", transform}, {"product", product}, {"integer", integer},
    {"Inverse", series<nmod_poly_inv_series, 1>}, {"Log", series<nmod_poly_log_series, 1>}, {"Exp", series<nmod_poly_exp_series, 0>},
    {"DivMod", divide}, {"Evaluate", evaluate}, {"Interpolate", interpolate},
    {"poly.GCD", polyGCD}, {"poly.ExtendedGCD", extendedGCD}, {"poly.Resultant", resultant}, {"poly.MinimalPolynomial", minimalPolynomial},
    {"poly.Roots", roots}, {"poly.Divisor.Mul", modular<false>}, {"poly.Divisor.Pow", modular<true>},
    {"poly.Pow", seriesPower}, {"poly.Sqrt", series<nmod_poly_sqrt_series, 1>},
    {"QuoRem", quoRem}, {"Sqrt", squareRoot}, {"Text", text}, {"SetString", setString}, {"GCD", gcd},
    {"Product", listProduct}, {"Convolve", convolve}, {"Number", bernoulliNumber},
};
#elif defined(GMP)
static Operation integer(size_t bits, uint64_t) {
  mpz_ptr x = randomInteger(bits), y = randomInteger(bits), z = randomInteger(1);
  return [=] { mpz_mul(z, x, y); };
}

static Operation quoRem(size_t bits, uint64_t) {
  return [x = randomInteger(2 * bits), y = randomInteger(bits), q = randomInteger(1), r = randomInteger(1)] { mpz_tdiv_qr(q, r, x, y); };
}

static Operation squareRoot(size_t bits, uint64_t) {
  return [x = randomInteger(2 * bits), z = randomInteger(1)] { mpz_sqrt(z, x); };
}

static Operation text(size_t bits, uint64_t) {
  return [x = randomInteger(bits), s = new char[bits / 3 + 3]] { mpz_get_str(s, 10, x); };
}

static Operation setString(size_t bits, uint64_t) {
  return [s = mpz_get_str(nullptr, 10, randomInteger(bits)), z = randomInteger(1)] { mpz_set_str(z, s, 10); };
}

static Operation gcd(size_t bits, uint64_t) {
  return [x = randomInteger(bits), y = randomInteger(bits), z = randomInteger(1)] { mpz_gcd(z, x, y); };
}

static const Makers makers = {
    {"integer", integer}, {"QuoRem", quoRem}, {"Sqrt", squareRoot}, {"Text", text}, {"SetString", setString}, {"GCD", gcd},
};
#elif defined(HEXL)
static Operation transform(size_t n, uint64_t q) {
  auto plan = std::make_shared<intel::hexl::NTT>(n, q);
  uint64_t *x = words<uint64_t>(n, q);
  return [=] { plan->ComputeForward(x, x, 1, 1); };
}

static const Makers makers = {{"transform", transform}};
#else
static Operation product(size_t n, uint64_t modulus) {
  if (modulus >= uint64_t(NTL_SP_BOUND)) return nullptr;
  NTL::zz_p::init(modulus);
  auto *x = new NTL::zz_pX[3];
  NTL::random(x[0], n);
  NTL::random(x[1], n);
  return [=] { NTL::mul(x[2], x[0], x[1]); };
}

// polynomials returns random ones: a monic one of degree n, and four of n terms. q is a prime with roots of unity, which NTL then uses itself.
static NTL::zz_pX *polynomials(size_t n, uint64_t q) {
  NTL::zz_p::UserFFTInit(q);
  auto *x = new NTL::zz_pX[5];
  for (int i = 0; i < 5; i++) NTL::random(x[i], n);
  NTL::SetCoeff(x[0], n);
  return x;
}

static Operation polyGCD(size_t n, uint64_t q) {
  return [x = polynomials(n, q)] { NTL::GCD(x[2], x[0], x[1]); };
}

static Operation extendedGCD(size_t n, uint64_t q) {
  return [x = polynomials(n, q)] { NTL::XGCD(x[2], x[3], x[4], x[0], x[1]); };
}

static Operation resultant(size_t n, uint64_t q) {
  return [x = polynomials(n, q)] { NTL::resultant(x[0], x[1]); };
}

static Operation minimalPolynomial(size_t n, uint64_t q) {
  auto *x = polynomials(n, q);
  return [=, sequence = NTL::random_vec_zz_p(2 * n)] { NTL::MinPolySeq(x[2], sequence, n); };
}

// FindRoots takes only polynomials that are known to split, with distinct roots.
static Operation roots(size_t n, uint64_t q) {
  auto *x = polynomials(n, q);
  auto *found = new NTL::vec_zz_p;
  for (size_t i = 0; i < n; i++) found->append(NTL::zz_p((i * i * 12345 + i) % q * 7654321 % q));
  NTL::BuildFromRoots(x[0], *found);
  x[0] /= NTL::GCD(x[0], NTL::diff(x[0]));
  return [=] { NTL::FindRoots(*found, x[0]); };
}

template <bool power> static Operation modular(size_t n, uint64_t q) {
  auto *x = polynomials(n, q);
  return [=, f = new NTL::zz_pXModulus(x[0])] { power ? NTL::PowerMod(x[3], x[1], long(q - 2), *f) : NTL::MulMod(x[3], x[1], x[2], *f); };
}

static const Makers makers = {
    {"product", product},
    {"poly.GCD", polyGCD}, {"poly.ExtendedGCD", extendedGCD}, {"poly.Resultant", resultant}, {"poly.MinimalPolynomial", minimalPolynomial},
    {"poly.Roots", roots}, {"poly.Divisor.Mul", modular<false>}, {"poly.Divisor.Pow", modular<true>},
};
#endif

int main(int argc, char **argv) {
  if (argc != 4 || makers.count(argv[1]) == 0) return 2;
  Operation run = makers.at(argv[1])(std::stoull(argv[2]), std::stoull(argv[3]));
  if (!run) return 2;
  for (long count; std::scanf("%ld", &count) == 1; std::fflush(stdout)) {
    auto start = std::chrono::steady_clock::now();
    while (count-- > 0) run();
    std::printf("%.9f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
}
