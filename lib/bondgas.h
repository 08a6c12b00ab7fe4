/*
 * The public library: state points, the coupling between bonds, phase lines and nucleation.
 * Build with `cc program.c $(pkg-config --cflags --libs bondgas)`.
 * Energies are in kT, lengths in nm, times in s.
 */
#ifndef BG_BONDGAS_H
#define BG_BONDGAS_H

#ifdef __cplusplus
extern "C" {
#endif

#include "base/error.h"
#include "base/version.h"
#include "model/coupling.h"
#include "model/model.h"
#include "theory/coexistence.h"
#include "theory/nucleus.h"
#include "theory/phase.h"
#include "theory/spectrum.h"

#ifdef __cplusplus
}
#endif

#endif
