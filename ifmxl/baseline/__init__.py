"""The baseline: annualising model output, and the harvest schedule of greatest NPV."""
