"""The Optimize panel and the Trade-off tab."""
