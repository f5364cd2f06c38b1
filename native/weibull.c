/* The closed form of the Miner sum for Weibull ranges: an incomplete gamma function for each line of the curve. */
#include "kernels.h"

#define MOST_TERMS 10000

/* The integral of t^(a-1) e^-t from 0 to x, over x^a e^-x. Quick for x below a + 1. */
static double lower_series(double a, double x) {
    double term = 1 / a, sum = term;
    for (int n = 1; n < MOST_TERMS && term > 1e-17 * sum; n++) sum += term *= x / (a + n);
    return sum;
}

/* The same from x to infinity, by Legendre's continued fraction. Quick for x above a + 1. */
static double upper_fraction(double a, double x) {
    double b = x + 1 - a, d = 1 / b, step = d, sum = d;
    for (int n = 1; n < MOST_TERMS && fabs(step) > 1e-17 * sum; n++) {
        double numerator = n * (a - n), before = d;
        b += 2;
        d = 1 / (b + numerator * d);
        sum += step *= -numerator * before * d;
    }
    return sum;
}

/* e^log_factor times the integral of t^(a-1) e^-t over the tail that x cuts off, on the side away from a + 1. */
static double tail(double a, double x, double log_factor) {
    if (x == 0 || isinf(x)) return 0;
    double front = exp(log_factor + a * log(x) - x);
    return front == 0 ? 0 : front * (x < a + 1 ? lower_series(a, x) : upper_fraction(a, x));
}

double weibull_damage(const Curve *curve, double scale, double shape) {
    if (scale <= TINY) return 0;
    double sum = 0, from = pow(curve->start[0] / scale, shape);
    for (count k = 0; k < curve->lines; k++) {
        double to = k + 1 < curve->lines ? pow(curve->start[k + 1] / scale, shape) : INFINITY;
        double a = 1 + curve->slope[k] / shape, log_factor = curve->slope[k] * log(scale) - curve->log_intercept[k];
        double first = tail(a, from, log_factor), second = tail(a, to, log_factor);
        if (to < a + 1) sum += second - first;
        else if (from >= a + 1) sum += first - second;
        else sum += exp(log_factor + log(tgamma(a))) - first - second; /* lgamma writes to a global */
        from = to;
    }
    return sum;
}
